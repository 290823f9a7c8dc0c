/* A term is measured from the samples: where they differ from theory, so does the measurement. */
#include "measure/envelopes.h"
#include "support/typed.h"

static CaseResult case_of(Signal x)
{
    return (CaseResult){test_arena(), .signal = x, .theory_peak = signal_peak(x),
                        .rounding = 1e-10};
}

Test(formula, finds_the_terms_that_the_samples_have)
{
    Random random = {31};
    const Formula formula =
        pluck_formula(test_arena(), typed_params("envelope"), plain_note(0, 0.5));
    for (int round = 0; round < 20; round++) {
        const double gain = random_between(&random, 0.5, 2);
        const double attack = random_between(&random, 40, 160);
        const double decay = random_between(&random, 2, 10);
        const Signal x = signal_new(test_arena(), formula.count, formula.fs);
        for (size_t n = 0; n < x.count; n++) {
            const double t = (double)n / x.fs;
            x.at[n] = gain * (1 - exp(-attack * t)) * exp(-decay * t);
        }
        CaseResult result = case_of(x);
        compare_terms(&result, &formula, x);
        ASSERT_NEAR(measured(&result, "gain"), gain, 1e-7);
        ASSERT_NEAR(measured(&result, "attack rate"), attack, 1e-5);
        ASSERT_NEAR(measured(&result, "decay rate"), decay, 1e-6);
        cr_assert_eq(measurement_outcome(measurement_find(&result, "attack rate")), FAILS);
    }
}

Test(formula, finds_a_corner_between_samples)
{
    const Formula formula = adsr_formula(test_arena(), (double[]){40, 20, 20, 19}, 0.5, 1);
    const Signal x = signal_new(test_arena(), 100, 1);
    for (size_t n = 0; n < x.count; n++) {
        const double t = (double)n;
        x.at[n] = fmin(t / 40.3, fmax(1 - 0.5 * (t - 40.3) / 19.7, fmin(0.5, 0.5 * (99 - t) / 19)));
    }
    CaseResult result = case_of(x);
    compare_terms(&result, &formula, x);
    ASSERT_NEAR(measured(&result, "attack end"), 40.3, 1e-6);
    ASSERT_NEAR(measured(&result, "attack end level"), 1, 1e-8);
    ASSERT_NEAR(measured(&result, "decay end"), 60, 1e-6);
}

Test(formula, fails_every_corner_that_is_far_off)
{
    const Formula formula =
        adsr_formula(test_arena(), (double[]){0.02, 0.05, 0.25, 0.08}, 0.7, 48000);
    const Signal x = render_typed(
        "envelope --case adsr --attack .05 --decay .02 --hold .25 --release .08 --sustain .7");
    CaseResult result = case_of(x);
    compare_terms(&result, &formula, x);
    cr_assert_eq(measurement_outcome(measurement_find(&result, "attack end")), FAILS);
    cr_assert_eq(measurement_outcome(measurement_find(&result, "sustain end")), HOLDS);
}

static const Measurement *row(const LabResult *result, const char *name)
{
    const Measurement *found = measurement_find(&result->cases.at[0], name);
    cr_assert_not_null(found, "no row \"%s\"", name);
    return found;
}

Test(formula, judges_no_term_that_the_samples_cannot_show)
{
    const LabResult level = run_typed("envelope --shape adsr --sustain 1");
    cr_assert_eq(measurement_outcome(row(&level, "decay end")), NOT_JUDGED);
    cr_assert_eq(measurement_outcome(row(&level, "sustain end")), HOLDS);

    const LabResult brief = run_typed("fm --case D --f0 440 --duration 0.0001");
    const CaseResult *four = &brief.cases.at[0];
    cr_assert_eq(four->signal.count, 4);
    size_t own = 0;
    for (size_t i = 0; i < four->measurements.count; i++) {
        own += four->measurements.at[i].probe == NULL &&
               measurement_outcome(&four->measurements.at[i]) == HOLDS;
    }
    cr_assert_eq(own, 2, "only the length and the samples themselves can agree");
}

Test(formula, follows_the_index_and_the_envelope_of_an_fm_note)
{
    const LabResult result = run_typed("fm --case E");
    ASSERT_NEAR(row(&result, "index at 0.05 s")->measured, 9.097960, 1e-6); /* 15/√e */
    ASSERT_NEAR(row(&result, "envelope at 0.05 s")->measured, 0.25, 1e-8);
    ASSERT_NEAR(row(&result, "envelope at 0.4875 s")->measured, 0.063530, 1e-6); /* e^−2.75625 */
    ASSERT_NEAR(row(&result, "release rate")->measured, 220.5, 1e-5);
    cr_assert_null(row(&result, "index decay")->probe);
    cr_assert_str_eq(row(&result, "98 % bandwidth")->probe->name, "steady");
}

Test(formula, passes_over_a_first_note_without_samples)
{
    const char *score = scratch_file("score.csv", "note,duration_s\nC4,0.000001\nA4,0.4\n");
    const LabResult additive = run_typed("additive --case piano --score %s", score);
    ASSERT_NEAR(row(&additive, "partial 1 frequency")->measured, 440, 0.05);
    const LabResult fm = run_typed("fm --case F --score %s", score);
    ASSERT_NEAR(row(&fm, "f0")->measured, 440, 1e-3);
    ASSERT_NEAR(row(&fm, "sideband +1 frequency")->measured, 1056, 0.05);
}

Test(formula, has_a_theory_of_every_effect)
{
    for (const EffectKind *const *kind = EFFECTS; *kind != NULL; kind++) {
        const LabResult result = run_typed(
            "effects --attack .2 --decay .2 --hold .2 --release .2 --chain %s", (*kind)->name);
        cr_assert_eq(measurement_outcome(row(&result, "difference from the formula")), HOLDS);
    }
}

static void assert_applied_as_written(Formula formula)
{
    const Signal y = signal_new(test_arena(), formula.count, formula.fs);
    signal_fill(y, 2);
    apply_formula(test_arena(), &formula, y);
    const Vector values = formula_values(test_arena(), &formula);
    for (size_t n = 0; n < y.count; n++) {
        const double plain = 2 * formula.at(values.at, (double)n / y.fs);
        if (!(fabs(y.at[n] - plain) <= 1e-12 * plain + 1e-300)) {
            cr_assert_fail("sample %zu is %.17g, not %.17g", n, y.at[n], plain);
        }
    }
}

Test(formula, applies_an_envelope_quickly_as_it_is_written)
{
    const char *const times[] = {"--attack .1 --decay .2 --release 3",
                                 "--attack 0 --decay .3 --release 0"};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const LabResult result = run_typed("effects --chain fuzz --hold .2 --fs 8000 %s", times[i]);
        assert_applied_as_written(
            exp_formula(test_arena(), result.cases.at[0].params, plain_note(440, 0.2)));
    }
    const char *const rates[] = {"--attack-rate 100 --decay-rate 4", "--attack-rate 0.01",
                                 "--attack-rate 20000 --decay-rate 1000"};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        const LabResult result = run_typed("additive --case piano --fs 8000 %s", rates[i]);
        assert_applied_as_written(
            pluck_formula(test_arena(), result.cases.at[0].params, plain_note(440, 3)));
    }
}

/* The render has the handout's formula, and the fit has theory's, sample by sample. */
Test(formula, applies_an_fm_note_quickly_as_it_is_written)
{
    const LabResult result = run_typed("fm --case F");
    ASSERT_NEAR(row(&result, "difference from the formula")->measured, 0, 1e-10);
}

Test(formula, keeps_the_digits_of_one_minus_a_decay)
{
    for (int i = -200; i < 30; i++) {
        const double x = pow(10, i / 10.0);
        ASSERT_NEAR(one_minus_decay(x) / -expm1(-x), 1, 2e-15);
    }
}
