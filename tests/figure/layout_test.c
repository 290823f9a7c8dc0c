#include "figure/layout.h"
#include "support/support.h"

/* Labels of 9 letters are about 75 by 14 pixels, and gnuplot's offsets count 9.3 by 21. */
Test(labels, never_overlap_and_the_first_is_shown)
{
    enum { MARKS = 8 };
    Random random = {7};
    for (int round = 0; round < 200; round++) {
        Panel panel = {.x = {"x", 0, 800}, .y = {"y", 0, 300}};
        for (int i = 0; i < MARKS; i++) {
            mark_add(test_arena(), &panel,
                     (Mark){MARK_POINT, "440.0 A#4", random_between(&random, 0, 200),
                            i == 0 ? 250 : random_between(&random, 150, 240)});
        }
        const LabelPlace *places = place_labels(test_arena(), &panel, (PanelSize){800, 300});
        double left[MARKS];
        double middle[MARKS];
        cr_assert(places[0].shown);
        for (size_t i = 0; i < MARKS; i++) {
            left[i] =
                panel.marks.at[i].x + 9.3 * places[i].across - (places[i].ends_there ? 74.7 : 0);
            middle[i] = panel.marks.at[i].y + 21 * places[i].up;
            cr_assert(!places[i].shown || left[i] >= -1e-9);
            for (size_t k = 0; places[i].shown && k < i; k++) {
                cr_assert(!places[k].shown || fabs(left[i] - left[k]) > 74 ||
                          fabs(middle[i] - middle[k]) > 13);
            }
        }
    }
}

/* Lines of no width, like a steady sound's harmonics. The third is lower than its neighbours. */
Test(labels, keep_off_the_curve_even_between_its_points)
{
    enum { LINES = 6, SPACING = 22 };
    Random random = {3};
    for (int round = 0; round < 200; round++) {
        Arena *arena = test_arena();
        const Vector x = vector_new(arena, (size_t)3 * LINES);
        const Vector y = vector_new(arena, x.count);
        Dataset *data = dataset_new(arena, "lines");
        dataset_add(arena, data, "x", x, 0);
        dataset_add(arena, data, "y", y, 0);
        Panel panel = {.x = {"x", 0, 800}, .y = {"y", 0, 300}};
        series_add(arena, &panel, (Series){NULL, STYLE_LINE, data, 1});
        for (size_t k = 0; k < LINES; k++) {
            x.at[3 * k] = x.at[3 * k + 1] = x.at[3 * k + 2] = 200 + SPACING * (double)k;
            y.at[3 * k + 1] = round == 0 ? (k == 2 ? 150 : 180) : random_between(&random, 50, 200);
            if (round > 0 || (k > 0 && k < 4)) {
                mark_add(arena, &panel,
                         (Mark){MARK_POINT, "440.0 A#4", x.at[3 * k], y.at[3 * k + 1]});
            }
        }
        const LabelPlace *places = place_labels(arena, &panel, (PanelSize){800, 300});
        for (size_t i = 0; i < panel.marks.count; i++) {
            const Mark mark = panel.marks.at[i];
            const double left = mark.x + 9.3 * places[i].across - (places[i].ends_there ? 74.7 : 0);
            cr_assert(places[i].shown || (round > 0 && i > 0), "round %d, label %zu", round, i);
            for (size_t p = 0; places[i].shown && p < x.count; p++) {
                cr_assert(x.at[p] < left || x.at[p] > left + 74.7 ||
                          y.at[p] < mark.y + 21 * places[i].up - 7);
            }
        }
    }
}
