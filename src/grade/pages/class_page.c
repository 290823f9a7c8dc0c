#include "grade/pages/documents.h"
#include "grade/pages/feedback.h"
#include "report/html.h"
#include "report/pictures.h"

#include <stdlib.h>
#include <string.h>

/* Of those who handed something in. */
static Vector scores_of(Arena *arena, const Classroom *classroom)
{
    Vector scores = {vector_new(arena, classroom->students.count).at};
    for (size_t s = 0; s < classroom->students.count; s++) {
        if (classroom->students.at[s].submitted) {
            scores.at[scores.count++] = points_value(classroom->students.at[s].score);
        }
    }
    return scores;
}

/* One bar for each tenth of the total, and one for full marks. Each is a band that rises from the
 * axis and falls back to it. */
static Figure *distribution_figure(Arena *arena, Figures *figures, Vector scores, double total)
{
    enum { BARS = 11, CORNERS = 4, ROWS = BARS * CORNERS };
    double counts[BARS] = {0};
    for (size_t s = 0; s < scores.count; s++) {
        counts[(size_t)(total > 0 ? (BARS - 1) * scores.at[s] / total + 1e-9 : 0)]++;
    }
    const Vector percent = vector_new(arena, ROWS);
    const Vector students = vector_new(arena, ROWS);
    for (size_t bar = 0; bar < BARS; bar++) {
        for (size_t corner = 0; corner < CORNERS; corner++) {
            percent.at[bar * CORNERS + corner] = 10 * (double)bar + (corner < 2 ? 0.4 : 9.6);
            students.at[bar * CORNERS + corner] = corner == 1 || corner == 2 ? counts[bar] : 0;
        }
    }
    Dataset *data = dataset_new(arena, "scores");
    dataset_add(arena, data, "score_percent", percent, 1);
    const size_t base = dataset_add(arena, data, "base", vector_new(arena, ROWS), 0);
    dataset_add(arena, data, "students", students, 0);
    Figure *figure = figure_add(arena, figures, "scores",
                                "Students in each tenth of the total. The last bar is full marks.");
    Panel *panel = panel_add(arena, figure, "Scores", (Axis){"Score (% of the total)", 0, 109.99},
                             (Axis){"Students", 0, larger(6, 1.12 * vector_peak(students))});
    series_add(arena, panel, (Series){NULL, STYLE_BAND, data, base});
    for (size_t bar = 0; bar < BARS; bar++) {
        if (counts[bar] > 0) {
            mark_add(arena, panel,
                     (Mark){MARK_POINT, string_printf(arena, "%.0f", counts[bar]),
                            10 * (double)bar + 5, counts[bar]});
        }
    }
    return figure;
}

static void add_numbers(Text *page, const char *tag, const char *cells)
{
    const Strings each = string_split(page->arena, cells, "|");
    for (size_t i = 0; i < each.count; i++) {
        html_add(page, "<%s class=\"number\">%s</%s>", tag, each.at[i], tag);
    }
}

static void add_items(Text *page, const Classroom *classroom)
{
    Arena *arena = page->arena;
    html_add(page, "<h2>Items</h2>\n<table><tr><th>Item</th>");
    add_numbers(page, "th", "Points|Mean|Right|Wrong|Unreadable|Missing");
    for (size_t i = 0; i < classroom->rubric->items.count; i++) {
        const Item *item = &classroom->rubric->items.at[i];
        const ItemTally tally = item_tally(classroom, i);
        html_add(page, "</tr>\n<tr><td>%s <span class=\"remark\">%s</span></td>", item->name,
                 item->title);
        add_numbers(page, "td",
                    string_printf(arena, "%s|%.2f|%zu|%zu|%zu|%zu",
                                  points_text(arena, item->points), tally.mean,
                                  tally.counts[ITEM_RIGHT], tally.counts[ITEM_WRONG],
                                  tally.counts[ITEM_UNREADABLE], tally.counts[ITEM_MISSING]));
    }
    html_add(page, "</tr></table>\n");
}

typedef struct {
    const Deduction *example;
    size_t students, last_student;
    Strings items;
    Points lost;
} Mistake;
typedef LIST(Mistake) Mistakes;

static void count_mistake(Arena *arena, Mistakes *mistakes, const Deduction *deduction,
                          size_t student, const char *item)
{
    size_t m = 0;
    while (m < mistakes->count && !string_equal(mistakes->at[m].example->id, deduction->id)) {
        m++;
    }
    if (m == mistakes->count) {
        LIST_ADD(arena, *mistakes, (Mistake){deduction, 1, student});
    }
    Mistake *mistake = &mistakes->at[m];
    mistake->students += mistake->last_student != student;
    mistake->last_student = student;
    mistake->lost += deduction->lost;
    strings_add_once(arena, &mistake->items, item);
}

static int commonest_first(const void *a, const void *b)
{
    const Mistake *first = a;
    const Mistake *second = b;
    return first->students != second->students ? (first->students < second->students ? 1 : -1)
                                               : strcmp(first->example->id, second->example->id);
}

static void add_mistakes(Text *page, const Classroom *classroom)
{
    Arena *arena = page->arena;
    Mistakes mistakes = {0};
    for (size_t s = 0; s < classroom->students.count; s++) {
        for (size_t i = 0; i < classroom->rubric->items.count; i++) {
            const ItemGrade *grade = &classroom->students.at[s].grades[i];
            for (size_t d = 0; grade->status == ITEM_WRONG && d < grade->deductions.count; d++) {
                if (!string_equal(grade->deductions.at[d].id, "inherited")) {
                    count_mistake(arena, &mistakes, &grade->deductions.at[d], s,
                                  classroom->rubric->items.at[i].name);
                }
            }
        }
    }
    if (mistakes.count == 0) {
        return;
    }
    LIST_SORT(mistakes, commonest_first);
    html_add(page, "<h2>The commonest mistakes</h2>\n<table><tr><th>Mistake, and one student's "
                   "feedback</th><th>Items</th>");
    add_numbers(page, "th", "Students|Points lost");
    for (const Mistake *each = mistakes.at; each < mistakes.at + mistakes.count; each++) {
        html_add(page, "</tr>\n<tr><td><code>%s</code><br>%s</td><td>%s</td>", each->example->id,
                 each->example->message, string_join(arena, each->items, ", "));
        add_numbers(page, "td",
                    string_printf(arena, "%zu|%s", each->students, points_text(arena, each->lost)));
    }
    html_add(page, "</tr></table>\n");
}

static void add_topics(Text *page, const Classroom *classroom)
{
    const Topics topics = classroom_topics(page->arena, classroom);
    if (topics.count + classroom->warnings.count == 0) {
        return;
    }
    html_add(page, "<div class=\"note\"><h3>Before the grades go out</h3>\n");
    for (size_t i = 0; i < classroom->warnings.count; i++) {
        html_add(page, "<p>%s.</p>\n", classroom->warnings.at[i]);
    }
    for (size_t t = 0; t < topics.count; t++) {
        const Topic topic = topics.at[t];
        html_add(page, "<details><summary>%s: %s</summary><ul>\n", topic.heading,
                 string_printf(page->arena, "%zu", topic.lines.count));
        for (size_t i = 0; i < topic.lines.count; i++) {
            html_add(page, "<li>%s</li>\n", topic.lines.at[i]);
        }
        html_add(page, "</ul></details>\n");
    }
    html_add(page, "</div>\n");
}

static void add_students(Text *page, const Classroom *classroom)
{
    Arena *arena = page->arena;
    const Rubric *rubric = classroom->rubric;
    html_add(page, "<h2>Students</h2>\n<div class=\"scroll\"><table><tr><th>Student</th><th "
                   "class=\"number\">Score</th>");
    for (size_t i = 0; i < rubric->items.count; i++) {
        html_add(page, "<th class=\"number\">%s</th>", rubric->items.at[i].name);
    }
    html_add(page, "<th>Remarks</th></tr>\n");
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        html_add(page, "<tr><td><a href=\"%u\">%s</a></td><td class=\"number\"><b>%s</b></td>",
                 student->page, student->label, points_text(arena, student->score));
        for (size_t i = 0; i < rubric->items.count; i++) {
            const ItemGrade *grade = &student->grades[i];
            html_add(page, "<td class=\"number%s\" title=\"%s\">%s</td>",
                     grade->status == ITEM_RIGHT ? "" : " fail", status_name(grade->status),
                     grade->status == ITEM_MISSING ? "–" : points_text(arena, grade->score));
        }
        html_add(page, "<td class=\"remark\">%s</td></tr>\n",
                 remarks_on(arena, classroom, student));
    }
    html_add(page, "</table></div>\n");
}

static void add_heading(Text *page, const Classroom *classroom, Vector scores)
{
    Arena *arena = page->arena;
    double sum = 0;
    for (size_t s = 0; s < scores.count; s++) {
        sum += scores.at[s];
    }
    html_add(page, "<p class=\"above\">The class, for the instructor</p>\n<h1>%s</h1>\n",
             classroom->rubric->title);
    text_printf(page, "<p>%zu of %zu handed in work.", scores.count, classroom->students.count);
    if (scores.count > 0) {
        text_printf(page, " Out of %s, their mean is %.2f and their median %.2f.",
                    points_text(arena, classroom->rubric->total), sum / (double)scores.count,
                    vector_median(scores));
    }
    text_add(page, "</p>\n");
    html_add(page, "<p class=\"remark\">%s</p>\n", string_join(arena, classroom->decisions, " "));
    html_add(page, "<nav><a href=\"grades.csv\">grades.csv</a> ");
    text_add(page, classroom->has_roster ? "<a href=\"gradebook.csv\">gradebook.csv</a> " : "");
    html_add(page,
             "<a href=\"files.csv\">files.csv</a> <a href=\"grades.json\">grades.json</a></nav>\n");
}

bool write_class_page(Arena *arena, const Folder *folder, Classroom *classroom, bool draw,
                      Error *error)
{
    const Vector scores = scores_of(arena, classroom);
    Figures figures = {0};
    const Figure *figure =
        distribution_figure(arena, &figures, scores, points_value(classroom->rubric->total));
    bool drawn = false;
    if (!write_figure_sources(arena, folder, figures, (Datasets){0}, FORMAT_PNG, error) ||
        (draw &&
         !draw_figures(arena, folder, figures, FORMAT_PNG, &drawn, &classroom->warnings, error))) {
        return false;
    }
    Text page = text_new(arena);
    add_heading(&page, classroom, scores);
    add_topics(&page, classroom);
    html_add_figure(&page, figure, FORMAT_PNG, drawn);
    add_items(&page, classroom);
    add_mistakes(&page, classroom);
    add_students(&page, classroom);
    return html_write(arena, folder, "index.html", classroom->rubric->title, page, error);
}
