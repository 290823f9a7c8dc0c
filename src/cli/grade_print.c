#include "base/unicode.h"
#include "cli/grade.h"
#include "cli/terminal.h"
#include "grade/classmates.h"
#include "grade/pages/documents.h"

enum { INDENT = 4 };

static void print_indented(Arena *arena, const char *text)
{
    printf("%*s", INDENT, "");
    print_wrapped(arena, unicode_composed(arena, text), INDENT); /* it may quote a student's file */
}

static void print_item_name(const Rubric *rubric, const char *name)
{
    size_t widest = 0;
    for (size_t i = 0; i < rubric->items.count; i++) {
        widest = max_size(widest, string_width(rubric->items.at[i].name));
    }
    printf("  %s%*s", name, (int)(widest - string_width(name)), "");
}

static void print_student(Arena *arena, const Rubric *rubric, const Student *student)
{
    for (size_t i = 0; i < rubric->items.count; i++) {
        const Item *item = &rubric->items.at[i];
        const ItemGrade *grade = &student->grades[i];
        print_item_name(rubric, item->name);
        printf(" %6s / %-5s ", points_text(arena, grade->score), points_text(arena, item->points));
        print_inked(grade->status == ITEM_RIGHT ? INK_GOOD : INK_BAD, status_name(grade->status));
        printf("%s%s\n", grade->file == NULL ? "" : "  ",
               grade->file == NULL ? "" : grade->file->name);
        if (item->personal) {
            print_indented(arena, string_printf(arena, "Your values: %s",
                                                personal_values(arena, item, &grade->request)));
        }
        for (size_t d = 0; d < grade->deductions.count; d++) {
            print_indented(arena, deduction_line(arena, grade->deductions.at[d].lost,
                                                 grade->deductions.at[d].message));
        }
    }
    if (student->late) {
        printf("  %s\n", late_line(arena, student));
    }
    print_inked(INK_BOLD,
                string_printf(arena, "Total: %s / %s\n", points_text(arena, student->score),
                              points_text(arena, rubric->total)));
}

static void print_class(Arena *arena, const Classroom *classroom)
{
    const Rubric *rubric = classroom->rubric;
    print_item_name(rubric, "");
    print_inked(INK_FAINT, "  points    mean   right   wrong  unreadable  missing\n");
    for (size_t i = 0; i < rubric->items.count; i++) {
        const ItemTally tally = item_tally(classroom, i);
        print_item_name(rubric, rubric->items.at[i].name);
        printf("%8s%8.2f%8zu%8zu%12zu%9zu\n", points_text(arena, rubric->items.at[i].points),
               tally.mean, tally.counts[ITEM_RIGHT], tally.counts[ITEM_WRONG],
               tally.counts[ITEM_UNREADABLE], tally.counts[ITEM_MISSING]);
    }
    size_t full = 0;
    size_t late = 0;
    for (size_t s = 0; s < classroom->students.count; s++) {
        full += classroom->students.at[s].score == rubric->total;
        late += classroom->students.at[s].late;
    }
    printf("Students: %zu (layout: %s). With full marks: %zu. Late: %zu.\n",
           classroom->students.count, layout_name(arena, classroom->layout), full, late);
}

void print_decisions(Arena *arena, const Classroom *classroom)
{
    print_inked(INK_BOLD, string_printf(arena, "%s\n", classroom->rubric->title));
    for (size_t i = 0; i < classroom->decisions.count; i++) {
        print_wrapped(arena, classroom->decisions.at[i], 0);
    }
    printf("\n");
    fflush(stdout);
}

void print_grades(Arena *arena, const Classroom *classroom, const char *folder)
{
    enum { MOST_LINES = 5 };
    if (classroom_is_one_student(classroom)) {
        print_student(arena, classroom->rubric, classroom->students.at);
    } else {
        print_class(arena, classroom);
    }
    const Topics topics = classroom_topics(arena, classroom);
    for (size_t t = 0; t < topics.count; t++) {
        const Strings lines = topics.at[t].lines;
        printf("\n%s: %zu\n", topics.at[t].heading, lines.count);
        for (size_t i = 0; i < min_size(lines.count, MOST_LINES + 1); i++) {
            const bool cut = i == MOST_LINES && lines.count > MOST_LINES + 1;
            printf("  %s\n", cut ? "… index.html lists them all" : lines.at[i]);
        }
    }
    printf("\nWrote grades.csv, %sindex.html and feedback/ in %s\n",
           classroom->has_roster ? "gradebook.csv, " : "", folder);
}
