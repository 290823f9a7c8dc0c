/* What running a lab gives: signals, measurements, figures and answers, all in memory. */
#ifndef SYNTHLAB_LAB_RESULT_H
#define SYNTHLAB_LAB_RESULT_H

#include "figure/figure.h"
#include "lab/request.h"

#include <complex.h>

typedef struct CaseResult CaseResult;
typedef struct LabResult LabResult;

/* The default tolerances. */
#define TOLERANCE_HZ 0.05
#define TOLERANCE_CENTS 1.0
#define TOLERANCE_DB 0.05
#define TOLERANCE_SHARE 0.005 /* of a width, a rate or a percentage */
#define TOLERANCE_EXACT 1e-9

/* NAN stands for "none". A measurement with no tolerance neither passes nor fails. */
typedef struct {
    const char *name, *unit;
    double expected; /* from theory alone */
    double measured; /* from the samples alone */
    double tolerance;
    const char *remark; /* may be NULL */
    const Probe *probe; /* on which it was measured; NULL for the case's own samples */
} Measurement;

typedef enum { NOT_JUDGED, HOLDS, FAILS } Outcome;
Outcome measurement_outcome(const Measurement *measurement);

/* How spectra and spectrograms are drawn. A size or frequency of 0 leaves the choice to the lab. */
typedef struct {
    size_t fft_size, hop;
    Window window;
    double fmax_hz, range_db;
    bool log_frequency;
    double fmin_hz;
    PictureSize size;      /* of every picture; a spectrogram has up to a cell for each pixel */
    const char *size_text; /* as it was typed, or NULL */
} View;

extern const Param VIEW_PARAMS[];
View view_from(Values values);
View default_view(Arena *arena);
/* Refuses a --size that is not WIDTHxHEIGHT within the limits, and an empty range of
 * frequencies. */
bool view_check(View view, Error *error);
/* Gives all of the result's figures the size of its view. */
void size_figures(const LabResult *result);

/* A sinusoid that theory predicts: Im(phasor·e^(j2π·hz·t)). */
typedef struct {
    double hz;
    double complex phasor;
    const char *name; /* NULL for one that is not measured, but may disturb those that are */
    bool aliased;
    double unlisted; /* how much the lines that were too many to list may add to this one */
} Line;
typedef LIST(Line) Lines;

struct CaseResult {
    Arena *arena;
    const char *name, *title;
    const Params *params;
    View view;
    Signal signal;         /* of a recording that was streamed, only `count` and `fs` are set */
    const char *recording; /* and this is its path, since no WAV is written for it */
    LIST(Measurement) measurements;
    Figures figures;
    Strings warnings;
    Signal theory; /* what the samples should be; only while the case is being measured */
    double theory_peak;
    double rounding; /* how far rounding alone may take the samples from that, as a share of their
                        peak */
    Probes probes;
    const Probe *probe; /* that is being measured; see use_probe() */
    /* What the measurements leave for the figures: */
    Signal examined;
    Lines lines;
    const struct Vowel *vowel;
    Arena *scratch;
};

/* For large things that are not needed once the case is plotted. */
Arena *scratch_of(const CaseResult *result);

typedef struct {
    const char *question, *answer;
} Answer;

struct LabResult {
    Arena *arena;
    const Lab *lab;
    const char *command; /* that gives this result */
    View view;
    LIST(CaseResult) cases;
    Figures figures; /* those that compare cases */
    Datasets tables; /* CSVs that no figure draws */
    LIST(Answer) answers;
    Strings warnings; /* of all cases, each once */
    Strings inputs;   /* paths */
};

/* What a lab's measure.c defines. It shares no code with the render, so a wrong formula in the
 * render shows up as a failed measurement. */
struct Measuring {
    /* The samples that the handout's formula gives, or {0} if the lab has none. The runner compares
     * the rendered samples with them. */
    Signal (*theory)(Arena *arena, const Params *params);
    /* Adds the case's measurements, and then its figures. */
    void (*measure)(CaseResult *result);
    void (*plot)(CaseResult *result);
    /* Compares the cases, and answers the assignment's questions from their numbers. */
    void (*conclude)(LabResult *result);
};

/* Renders and measures the cases, on all cores. */
bool lab_run(Arena *arena, const Request *request, View view, LabResult *result, Error *error);

/* Adds a number that theory predicts. It fails when it is too far off, or was not found. */
void compare(CaseResult *result, const char *name, const char *unit, double expected,
             double measured, double tolerance);
/* Adds a number for which theory has no value. */
void observe(CaseResult *result, const char *name, const char *unit, double measured);
/* Adds a number that this signal cannot show, with the reason. */
void cannot_measure(CaseResult *result, const char *name, const char *unit, double expected,
                    const char *why);
/* Adds "length": the number of samples. */
void compare_length(CaseResult *result);
/* Puts a remark on the measurement that was added last. */
void remark(CaseResult *result, const char *text);
void warn(CaseResult *result, const char *format, ...) PRINTF_LIKE(2, 3);

/* Returns the probe's samples, and marks the measurements that follow as made on that probe. With
 * NULL, or a name that no probe has, it goes back to the case's own samples and returns those. */
Signal use_probe(CaseResult *result, const char *name);

/* When there is none of that name, these return NULL or NAN. */
const Measurement *measurement_find(const CaseResult *result, const char *name);
double measured(const CaseResult *result, const char *name);
const CaseResult *case_find(const LabResult *result, const char *name);

/* "79.76 Hz", or "(not measured)". quantity() takes any number, and quote() a measurement. */
const char *quantity(Arena *arena, double value, int decimals, const char *unit);
const char *quote(const CaseResult *result, const char *name, int decimals);

/* "0.52 for A, 0.31 for B and 0.77 for C": one measurement of every case. */
const char *quote_by_case(const LabResult *result, const char *name, int decimals);

/* "a, b and c" */
const char *list_in_words(Arena *arena, Strings items);

/* Adds a question and its answer. Format numbers with quantity() or quote(), since any of them may
 * be missing. */
void answer(LabResult *result, const char *question, const char *format, ...) PRINTF_LIKE(3, 4);

typedef struct {
    size_t holding, failing, not_judged;
    size_t on_probes; /* of those that hold or fail */
} Tally;
Tally lab_tally(const LabResult *result);

#endif
