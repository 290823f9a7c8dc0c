#include "io/music/music.h"

#include "base/limits.h"
#include "io/music/music_table.h"
#include "io/table/title.h"

enum { PHASE, FREQUENCY, AMPLITUDE, LEVEL, HARMONIC, ROLE_COUNT };

/* Phases and frequencies may stand beside the amplitudes, but are not used. */
static const Role ROLES[ROLE_COUNT] = {
    [PHASE] = {"phase", "phase phi", UNIT_RADIANS, .unused = true},
    [FREQUENCY] = {"frequency", "frequency freq f", UNIT_HZ, .unused = true},
    [AMPLITUDE] = {"amplitude", "amplitude amplitudes amp amps a ak magnitude mag gain weight"},
    [LEVEL] = {"level", "level levels", UNIT_DB},
    [HARMONIC] = {"harmonic", "harmonic harmonics partial k h n number index"},
};

/* Whether the first column holds whole numbers that rise from 1. */
static bool starts_with_harmonics(const Table *table)
{
    double before = 0;
    for (size_t r = 0; r < table->rows.count; r++) {
        double number;
        Error unused;
        if (!value_parse(table->rows.at[r].at[0].text, UNIT_NONE, &number, &unused) ||
            number != floor(number) || number <= before || (r == 0 && number != 1)) {
            return false;
        }
        before = number;
    }
    return true;
}

static size_t count_titled(Arena *arena, TableRow header, size_t role)
{
    size_t count = 0;
    for (size_t c = 0; c < header.count; c++) {
        count += role_of(title_parse(arena, header.at[c].text), ROLES, ROLE_COUNT) == role;
    }
    return count;
}

static bool lies_in_rows(Arena *arena, const Table *table)
{
    const size_t width = table->rows.at[0].count;
    const TableRow header = table->header;
    const bool headed =
        count_titled(arena, header, AMPLITUDE) == 1 || count_titled(arena, header, LEVEL) == 1;
    if (width == 1 || (headed && header.count >= width)) {
        return false;
    }
    return table->rows.count == 1 || rows_have_roles(arena, table, ROLES, ROLE_COUNT) ||
           (table->rows.count == 2 && (width > 2 || !starts_with_harmonics(table)));
}

/* A single column is taken for amplitudes whatever its title, even "harmonics". The exceptions are
 * phases, and harmonics or frequencies whose values rise as such a column's would. */
static bool holds_no_amplitudes(const Table *table, Title title)
{
    const size_t role = role_of(title, ROLES, ROLE_COUNT);
    bool rises = table->rows.count > 1;
    double before = -1;
    for (size_t r = 0; r < table->rows.count; r++) {
        double number = NAN;
        number_scan(table->rows.at[r].at[0].text, &number, &(Digits){0});
        rises &= number > before && (role != HARMONIC || number == floor(number));
        before = number;
    }
    return !table->header_in_comment &&
           (role == PHASE || (rises && (role == HARMONIC || role == FREQUENCY)));
}

static bool find_columns(Arena *arena, Table *table, Field *fields, Error *error)
{
    static const size_t ORDER[] = {HARMONIC, AMPLITUDE};
    const size_t width = table_width(table);
    if (width == 1 && table->header.count <= 1) {
        const Cell title = row_cell(table->header, 0);
        fields[AMPLITUDE] = (Field){true, 0, title_parse(arena, title.text)};
        return !holds_no_amplitudes(table, fields[AMPLITUDE].title) ||
               FAIL_AT_CELL(error, table, title,
                            "its only column is \"%.40s\"; add one titled amplitude", title.text);
    }
    if (!fields_find(arena, table, ROLES, ROLE_COUNT, fields, error) ||
        !fields_by_position(table, ORDER, COUNT_OF(ORDER), fields, error)) {
        return false;
    }
    if (table->header.count == 0 && !starts_with_harmonics(table)) {
        return FAIL_AT_CELL(error, table, table->rows.at[0].at[0],
                            "of two columns the first must number the harmonics, rising from 1; or "
                            "add the header harmonic,amplitude");
    }
    if (fields[FREQUENCY].present && !fields[HARMONIC].present) {
        return FAIL_AT_CELL(error, table, table->header.at[0],
                            "a profile needs the numbers of the harmonics, not their frequencies");
    }
    fields[AMPLITUDE] = fields[AMPLITUDE].present ? fields[AMPLITUDE] : fields[LEVEL];
    return fields[AMPLITUDE].present ||
           FAIL_AT_CELL(error, table, table->header.at[0], "no column is titled amplitude");
}

static bool read_amplitude(const Table *table, TableRow row, Field field, double *amplitude,
                           Error *error)
{
    Role role = ROLES[AMPLITUDE];
    Error unused;
    if (field_value(table, row, role, field, amplitude, error)) {
        return true;
    }
    role.unit = UNIT_DB; /* which the cell or its title must then have named */
    if (!field_value(table, row, role, field, amplitude, &unused)) {
        return false;
    }
    *amplitude = db_to_amplitude(*amplitude);
    return isfinite(*amplitude) || FAIL_AT_CELL(error, table, row.at[0], "the level is too high");
}

static bool read_rows(Arena *arena, const Table *table, const Field *fields, Vector *amplitudes,
                      Error *error)
{
    if (table->rows.count > MAX_PARTIALS) {
        return FAIL(error, "%s: has %zu partials, more than the limit of %d", table->name,
                    table->rows.count, MAX_PARTIALS);
    }
    *amplitudes = (Vector){vector_new(arena, MAX_PARTIALS).at, 0};
    bool *given = arena_alloc(arena, MAX_PARTIALS, sizeof *given);
    for (size_t r = 0; r < table->rows.count; r++) {
        const TableRow row = table->rows.at[r];
        double harmonic = (double)r + 1;
        if (fields[HARMONIC].present &&
            !field_value(table, row, ROLES[HARMONIC], fields[HARMONIC], &harmonic, error)) {
            return false;
        }
        if (harmonic < 1 || harmonic > MAX_PARTIALS || harmonic != floor(harmonic)) {
            return FAIL_AT_CELL(error, table, row.at[0],
                                "the harmonic must be a whole number from 1 to %d, not %g",
                                MAX_PARTIALS, harmonic);
        }
        const size_t index = (size_t)harmonic - 1;
        if (given[index]) {
            return FAIL_AT_CELL(error, table, row.at[0], "harmonic %g is given twice", harmonic);
        }
        given[index] = true;
        amplitudes->count = max_size(amplitudes->count, index + 1);
        if (!read_amplitude(table, row, fields[AMPLITUDE], &amplitudes->at[index], error)) {
            return false;
        }
    }
    return signal_peak((Signal){amplitudes->at, amplitudes->count}) > 0 ||
           FAIL(error, "%s: every amplitude is 0", table->name);
}

static bool table_of_profile(Arena *arena, const Workspace *workspace, const char *name,
                             Table *table, Error *error)
{
    if (name == NULL && workspace_find(workspace, "A") != NULL) {
        name = "A";
    }
    size_t vectors = 0;
    const char *only = NULL;
    for (size_t i = 0; i < workspace->variables.count; i++) {
        const Variable *variable = &workspace->variables.at[i];
        if (variable->other == NULL && !variable->member && variable_breadth(variable) == 1 &&
            variable_length(variable) > 1) {
            only = variable->name;
            vectors++;
        }
    }
    if (name == NULL && vectors != 1) {
        return FAIL(error, "%s: has no variable A, and %s; it holds %s", workspace->name,
                    vectors == 0 ? "no other vector" : "several vectors, so pick one with --var",
                    workspace_list(arena, workspace));
    }
    name = name == NULL ? only : name;
    return table_of_vectors(arena, workspace, (Strings){&name, 1}, &ROLES[AMPLITUDE].name, table,
                            error);
}

bool profile_read(Arena *arena, Input input, const char *variable, Vector *amplitudes, Error *error)
{
    Table table;
    Workspace workspace;
    Field fields[ROLE_COUNT] = {0};
    return music_open(arena, input, TABLE_OF_NUMBERS, &table, &workspace, NULL, error) &&
           table_unify_decimal_marks(&table, error) &&
           (workspace.name == NULL ||
            table_of_profile(arena, &workspace, variable, &table, error)) &&
           (!lies_in_rows(arena, &table) || table_turn(arena, &table, error)) &&
           find_columns(arena, &table, fields, error) &&
           read_rows(arena, &table, fields, amplitudes, error);
}
