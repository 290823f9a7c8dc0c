#include "io/music/score_table.h"

#include "base/limits.h"
#include "base/unicode.h"
#include "io/table/number.h"
#include "io/table/title.h"

#include <string.h>

/* A title takes the first role that it fits, so "note length" is a duration. */
enum {
    START,
    END,
    DURATION,
    TIME,
    VELOCITY,
    CENTS,
    VOLUME,
    VOICE,
    MIDI,
    FREQUENCY,
    KEY,
    NOTE,
    ROLE_COUNT
};

static const Role ROLES[ROLE_COUNT] = {
    [START] = {"start", "start starts onset onsets begin", UNIT_SECONDS},
    [END] = {"end", "end ends stop offset", UNIT_SECONDS},
    [DURATION] = {"duration", "duration durations dur durs length len gdur fdur", UNIT_SECONDS},
    [TIME] = {"time", "time beat beats", UNIT_SECONDS, .unused = true},
    [VELOCITY] = {"velocity", "velocity vel", .unused = true},
    [CENTS] = {"cents", "cents", .unused = true},
    [VOLUME] = {"volume", "volume volumes vol vols amplitude amp gain level loudness gvol fvol"},
    [VOICE] = {"voice", "voice part track staff hand clef channel"},
    [MIDI] = {"MIDI number", "midi"},
    [FREQUENCY] = {"frequency", "frequency frequencies freq f f0 hz khz", UNIT_HZ},
    [KEY] = {"key", "key keys keynum k gk fk", UNIT_KEY},
    [NOTE] = {"note", "note notes pitch tone notename", UNIT_KEY},
};

typedef struct {
    Table table;
    Field fields[ROLE_COUNT];
    size_t pitch;               /* the role that gives it */
    double beat_s[ROLE_COUNT];  /* the unit of a column of beats or pulses; otherwise 0 */
    Strings voices, voice_keys; /* their labels as written, and as they are compared */
} Sheet;

static bool read_pitch(const Sheet *sheet, TableRow row, double *hz, Error *error)
{
    const Field field = sheet->fields[sheet->pitch];
    const Cell cell = row_cell(row, field.index);
    *hz = 0;
    if (string_place_among(cell.text, "rest|r|-|–|—|pause|silence") > 0) {
        return true;
    }
    Role role = ROLES[sheet->pitch];
    double number;
    Error unused;
    const bool named =
        !starts_as_number(cell.text) && value_parse(cell.text, UNIT_HZ, &number, &unused);
    if (role.unit == UNIT_HZ || named || string_ends_with_any_case(cell.text, "Hz")) {
        role.unit = UNIT_HZ;
        return field_value(&sheet->table, row, role, field, hz, error) &&
               (*hz >= 0 ||
                FAIL_AT_CELL(error, &sheet->table, cell, "the frequency %g Hz is negative", *hz));
    }
    if (!field_value(&sheet->table, row, role, field, &number, error)) {
        return false;
    }
    if (sheet->pitch == NOTE && sheet->fields[VELOCITY].present) {
        return FAIL_AT_CELL(
            error, &sheet->table, cell,
            "%g could be a MIDI number or a piano key; title the column midi or key", number);
    }
    const int highest = sheet->pitch == MIDI ? MIDI_HIGHEST : KEY_HIGHEST;
    if (number < 0 || number > highest || number != floor(number)) {
        return FAIL_AT_CELL(
            error, &sheet->table, cell,
            "%g is not a %s from 1 to %d, or 0 for a rest; for frequencies, title the column Hz",
            number, sheet->pitch == MIDI ? ROLES[MIDI].name : "key", highest);
    }
    *hz = number == KEY_REST ? 0 : key_to_hz(number - (sheet->pitch == MIDI ? MIDI_ABOVE_KEY : 0));
    return true;
}

/* A column of cents detunes a note's name or number. A frequency includes its cents already, so
 * then we only check that any name beside it fits. */
static bool tune_pitch(Arena *arena, const Sheet *sheet, TableRow row, double *hz, Strings *notes,
                       Error *error)
{
    enum { CENTS_PER_OCTAVE = 1200, SEMITONE_CENTS = 100, NEAR_CENTS = 75 };
    double number;
    Error unused;
    if (sheet->pitch == FREQUENCY) {
        const Cell name =
            row_cell(row, sheet->fields[NOTE].present ? sheet->fields[NOTE].index : row.count);
        if (*hz > 0 && !starts_as_number(name.text) &&
            value_parse(name.text, UNIT_HZ, &number, &unused) &&
            fabs(cents_between(*hz, number)) > NEAR_CENTS) {
            strings_add_once(arena, notes,
                             "some of its note names differ from the frequencies beside them; "
                             "played the frequencies");
        }
    } else if (sheet->fields[CENTS].present &&
               *row_cell(row, sheet->fields[CENTS].index).text != '\0') {
        if (!field_value(&sheet->table, row, ROLES[CENTS], sheet->fields[CENTS], &number, error)) {
            return false;
        }
        *hz *= pow(2, number / CENTS_PER_OCTAVE);
        return fabs(number) <= SEMITONE_CENTS ||
               FAIL_AT_CELL(error, &sheet->table, row.at[0], "%g cents are more than a semitone",
                            number);
    }
    return true;
}

static bool read_velocity(const Sheet *sheet, TableRow row, double *volume, Error *error)
{
    double velocity;
    if (!field_value(&sheet->table, row, ROLES[VELOCITY], sheet->fields[VELOCITY], &velocity,
                     error)) {
        return false;
    }
    *volume = velocity / MIDI_HIGHEST;
    return (velocity >= 0 && velocity <= MIDI_HIGHEST && velocity == floor(velocity)) ||
           FAIL_AT_CELL(error, &sheet->table, row.at[0],
                        "%g is not a velocity from 0 to %d; for factors, title the column volume",
                        velocity, MIDI_HIGHEST);
}

static bool read_volume(Arena *arena, const Sheet *sheet, TableRow row, double *volume,
                        Error *error)
{
    Field field = sheet->fields[VOLUME];
    Cell cell = row_cell(row, field.index);
    *volume = 1;
    if (!field.present && sheet->fields[VELOCITY].present) {
        return read_velocity(sheet, row, volume, error);
    }
    if (!field.present || cell.text[0] == '\0') {
        return true;
    }
    const bool percent =
        string_ends_with_any_case(cell.text, "%") || title_has(field.title, "percent");
    const bool decibels =
        string_ends_with_any_case(cell.text, "dB") || unit_of_suffix(field.title.suffix) == UNIT_DB;
    cell.text = string_copy(arena, cell.text,
                            strlen(cell.text) - string_ends_with_any_case(cell.text, "%"));
    field.index = 0;
    const Role role = {ROLES[VOLUME].name, "", decibels ? UNIT_DB : UNIT_NONE};
    if (!field_value(&sheet->table, (TableRow){&cell, 1}, role, field, volume, error)) {
        return false;
    }
    *volume = decibels ? db_to_amplitude(*volume) : percent ? *volume / 100 : *volume;
    return (*volume >= 0 && isfinite(*volume)) ||
           FAIL_AT_CELL(error, &sheet->table, cell, "the volume %.40s is %s", cell.text,
                        *volume < 0 ? "negative; for decibels, write dB" : "too large");
}

static bool read_voice(Arena *arena, Sheet *sheet, TableRow row, size_t *voice, Error *error)
{
    const Cell cell =
        row_cell(row, sheet->fields[VOICE].present ? sheet->fields[VOICE].index : row.count);
    *voice = strings_find(sheet->voices, cell.text);
    if (*voice < sheet->voices.count) {
        return true;
    }
    const char *label = unicode_key(arena, cell.text);
    double number;
    const char *end = number_scan(label, &number, &(Digits){0});
    if (end != NULL && *end == '\0') {
        label = string_printf(arena, "%.17g", number); /* 1 and 1.0 are one voice */
    }
    *voice = strings_find(sheet->voice_keys, label);
    if (*voice < sheet->voices.count) {
        return true;
    }
    if (*voice > 0 && (label[0] == '\0' || sheet->voice_keys.at[0][0] == '\0')) {
        return FAIL_AT_CELL(error, &sheet->table, cell,
                            "some notes have a voice and some have none; give one to each");
    }
    LIST_ADD(arena, sheet->voices, cell.text);
    LIST_ADD(arena, sheet->voice_keys, label);
    return *voice < MAX_VOICES ||
           FAIL_AT_CELL(error, &sheet->table, cell, "there are more than %d voices", MAX_VOICES);
}

/* Its letters and digits. An accent that is typed alone, as in 1´, makes a word of its own. */
static const char *without_marks(Arena *arena, const char *label)
{
    enum { FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36F };
    const Strings words = unicode_words(arena, label);
    Text plain = text_new(arena);
    for (size_t i = 0; i < words.count; i++) {
        const uint32_t first = string_take_character(&(const char *){words.at[i]});
        text_add(&plain, first >= FIRST_ACCENT && first <= LAST_ACCENT ? "" : words.at[i]);
    }
    return plain.at;
}

/* Warns of labels that differ only by a mark. They stay two voices, since 1 and 1' may be meant so.
 * But if it was a slip, notes that should follow each other will sound together. */
static void note_similar_voices(Arena *arena, Strings voices, Strings *notes)
{
    Strings plain = {0};
    for (size_t v = 0; v < voices.count; v++) {
        LIST_ADD(arena, plain, without_marks(arena, voices.at[v]));
        const size_t first = strings_find(plain, plain.at[v]);
        if (first < v) {
            strings_printf(
                arena, notes,
                "the voices \"%.40s\" and \"%.40s\" differ only by a mark, but are played as two",
                voices.at[first], voices.at[v]);
        }
    }
}

static void move_field(Field *fields, size_t from, size_t to)
{
    if (fields[from].present && !fields[to].present) {
        fields[to] = fields[from];
        fields[from].present = false;
    }
}

static bool check_header(Sheet *sheet, Error *error)
{
    static const size_t BY_PREFERENCE[] = {NOTE, MIDI, KEY, FREQUENCY}; /* the last wins */
    const Cell header = row_cell(sheet->table.header, 0);
    Field *fields = sheet->fields;
    sheet->pitch = ROLE_COUNT;
    for (size_t i = 0; i < COUNT_OF(BY_PREFERENCE); i++) {
        sheet->pitch = fields[BY_PREFERENCE[i]].present ? BY_PREFERENCE[i] : sheet->pitch;
    }
    /* A column titled "time" is the start if there is a duration or an end, and otherwise the
     * duration. One titled "offset" is the end if there is a start, and otherwise the start. */
    move_field(fields, TIME, fields[DURATION].present || fields[END].present ? START : DURATION);
    if (title_has(fields[END].title, "offset")) {
        move_field(fields, END, START);
    }
    const bool spanned = fields[START].present && fields[END].present;
    const char *missing = sheet->pitch == ROLE_COUNT              ? "note, key or Hz"
                          : !fields[DURATION].present && !spanned ? "duration or seconds"
                          : fields[END].present && !spanned ? "start, though one gives the end"
                                                            : NULL;
    return missing == NULL ||
           FAIL_AT_CELL(error, &sheet->table, header, "no column is titled %s", missing);
}

/* A column of times that names no unit has that of the others. */
static bool find_time_units(Arena *arena, Sheet *sheet, ScoreDraft *draft, Error *error)
{
    enum { PULSES_PER_BEAT = 4, USUAL_TEMPO_BPM = 120 }; /* as in the courses that use pulses */
    const Cell header = row_cell(sheet->table.header, 0);
    double beat_s = 0;
    for (size_t role = START; role <= DURATION; role++) {
        const Title title = sheet->fields[role].title;
        const bool pulses = title_has(title, "pulse pulses");
        const bool beats = title_has(title, "beat beats quarter quarters");
        if (title_has(title, "bar bars tick ticks samples") || (beats && draft->tempo_bpm == 0)) {
            return FAIL_AT_CELL(error, &sheet->table, header,
                                "give the times in seconds, or in beats with --tempo");
        }
        if (pulses && draft->tempo_bpm == 0) {
            draft->tempo_bpm = USUAL_TEMPO_BPM;
            strings_printf(arena, draft->notes,
                           "took %d beats a minute, of %d pulses each; --tempo gives another tempo",
                           USUAL_TEMPO_BPM, PULSES_PER_BEAT);
        }
        if (pulses || beats) {
            beat_s = sheet->beat_s[role] = 60 / draft->tempo_bpm / (pulses ? PULSES_PER_BEAT : 1);
            draft->pulse_s = pulses && role == START ? beat_s : draft->pulse_s;
        }
    }
    for (size_t role = START; role <= DURATION; role++) {
        if (sheet->fields[role].present && sheet->beat_s[role] == 0 &&
            *sheet->fields[role].title.suffix == '\0') {
            sheet->beat_s[role] = beat_s;
        }
    }
    draft->in_beats |= beat_s > 0;
    return true;
}

static bool read_time(const Sheet *sheet, TableRow row, size_t role, double *seconds, Error *error)
{
    const double beat_s = sheet->beat_s[role];
    const Role counted = {ROLES[role].name, "", beat_s > 0 ? UNIT_NONE : UNIT_SECONDS};
    if (!field_value(&sheet->table, row, counted, sheet->fields[role], seconds, error)) {
        return false;
    }
    *seconds *= beat_s > 0 ? beat_s : 1;
    return true;
}

static bool read_times(const Sheet *sheet, TableRow row, TimedNote *timed, Error *error)
{
    const size_t length = sheet->fields[DURATION].present ? DURATION : END;
    double *duration_s = &timed->note.duration_s;
    if ((sheet->fields[START].present && !read_time(sheet, row, START, &timed->start_s, error)) ||
        !read_time(sheet, row, length, duration_s, error)) {
        return false;
    }
    *duration_s -= length == END ? timed->start_s : 0;
    const Cell cell = row_cell(row, sheet->fields[length].index);
    if (timed->start_s < 0) {
        return FAIL_AT_CELL(error, &sheet->table, cell, "the start must be 0 or more, not %g",
                            timed->start_s);
    }
    return *duration_s > 0 || FAIL_AT_CELL(error, &sheet->table, cell,
                                           "the duration must be above 0, not %g", *duration_s);
}

static bool find_columns(Arena *arena, Sheet *sheet, Error *error)
{
    static const size_t ORDER[] = {NOTE, DURATION, VOLUME, VOICE};
    Table *table = &sheet->table;
    if ((rows_have_roles(arena, table, ROLES, ROLE_COUNT) && !table_turn(arena, table, error)) ||
        !fields_find(arena, table, ROLES, ROLE_COUNT, sheet->fields, error) ||
        !fields_by_position(table, ORDER, COUNT_OF(ORDER), sheet->fields, error)) {
        return false;
    }
    for (size_t role = 0; role < ROLE_COUNT; role++) {
        const Field field = sheet->fields[role];
        if (field.present && (role == FREQUENCY ? !title_has(field.title, "khz")
                                                : title_has(field.title, "ms msec milliseconds"))) {
            table_drop_thousands_marks(table, field.index);
        }
    }
    return table_unify_decimal_marks(table, error) && check_header(sheet, error);
}

bool score_add_table(Arena *arena, Table table, ScoreDraft *draft, Error *error)
{
    Sheet sheet = {table};
    if (!find_columns(arena, &sheet, error) || !find_time_units(arena, &sheet, draft, error)) {
        return false;
    }
    const TableRows rows = sheet.table.rows;
    if (draft->timeline.count + rows.count > MAX_NOTES) {
        return FAIL(error, "%s: has %zu notes, more than the limit of %d", table.name,
                    draft->timeline.count + rows.count, MAX_NOTES);
    }
    for (const TableRow *row = rows.at; row < rows.at + rows.count; row++) {
        TimedNote timed = {0};
        Note *note = &timed.note;
        if (!read_pitch(&sheet, *row, &note->f0_hz, error) ||
            !tune_pitch(arena, &sheet, *row, &note->f0_hz, draft->notes, error) ||
            !read_times(&sheet, *row, &timed, error) ||
            !read_volume(arena, &sheet, *row, &note->volume, error) ||
            !read_voice(arena, &sheet, *row, &note->voice, error)) {
            return false;
        }
        note->voice += draft->parts;
        LIST_ADD(arena, draft->timeline, timed);
    }
    note_similar_voices(arena, sheet.voices, draft->notes);
    draft->parts += sheet.voices.count;
    draft->timed = sheet.fields[START].present;
    return draft->parts <= MAX_VOICES ||
           FAIL(error, "%s: there are more than %d voices", table.name, MAX_VOICES);
}
