/* What comes back from a student's functions. Each byte of the input is one number of the records,
 * since random bytes are seldom a whole one. */
#include "fuzz.h"

#include "functions/answers.h"
#include "grade/rubric/rubric.h"

static const CallPlan *fixed_plan(void)
{
    static Arena arena;
    static Rubric rubric;
    static CallPlan plan;
    Error error = {0};
    require(plan.functions.count > 0 ||
            (rubric_load(&arena, "synthesizer-lab", &rubric, &error) &&
             plan_calls(&arena, "", rubric.functions, 1, &plan, &error)));
    return &plan;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const double ODD[] = {NAN, INFINITY, -1, 0.5, 1e15, 1e300, MOST_RETURNED_SAMPLES};
    Arena arena = {0};
    const Vector records = vector_new(&arena, size);
    for (size_t i = 0; i < size; i++) {
        const size_t from_top = UINT8_MAX - data[i];
        records.at[i] = from_top < COUNT_OF(ODD) ? ODD[from_top] : data[i];
    }
    Answers answers = answers_new(&arena, fixed_plan());
    answers.has_head = size % 8 != 0;
    size_t used = 0;
    const size_t all = size * sizeof(double);
    const char *bytes = (const char *)records.at;
    /* As a pipe gives them, in pieces. */
    if (answers_take(&arena, &answers, bytes, all / 3, &used)) {
        answers_take(&arena, &answers, bytes, all, &used);
    }
    require(used <= all && answers.begun <= answers.plan->functions.count);
    for (size_t f = 0; f < answers.plan->functions.count; f++) {
        for (size_t c = 0; c < answers.plan->functions.at[f].calls.count; c++) {
            const CallAnswer *call = &answers.functions[f].calls[c];
            for (size_t i = 0; i < call->outputs.count; i++) {
                const Returned output = call->outputs.at[i];
                require(output.at == NULL || output.rows * output.columns <= size);
            }
        }
    }
    arena_free(&arena);
    return 0;
}
