/* What is found in one recording, and how it becomes a case's table and figures. */
#ifndef SYNTHLAB_RECORDING_FINDINGS_H
#define SYNTHLAB_RECORDING_FINDINGS_H

#include "analysis/partials.h"
#include "analysis/prominence.h"
#include "analysis/tracks/melody.h"
#include "analysis/tracks/tracks.h"
#include "analysis/whole/damage.h"
#include "lab/result.h"
#include "recording/source.h"

/* Longer recordings get tracks only when that is asked for. */
enum { MAX_TRACKED_S = 60 };

typedef struct {
    double start_s; /* of the span; all positions count from there */
    Signal whole;   /* of a short recording; a long one has a survey in its place */
    Survey survey;
    Outline outline;
    Windowed mean; /* the spectrum, without the offset */
    Span one_shot; /* of a grain, whose spectrum was taken whole and without a window; or empty */
    double fmax_hz;
    Spectrogram spectrogram;
    ProminentPeaks peaks;

    bool has_vowel;
    Vowel vowel;
    SoundTracks tracks; /* without frames, if none were made */
    Melody melody;
    Vector rises_s; /* of the amplitude */
    Vector onsets_s;

    Partials note;
    Signal loudest; /* the samples of `note.measured` */
    Peaks chord;
    FoldedHarmonic alias;
    double clipped_share, clipped_level, clipped_s; /* of the worst second that was looked at */
} RecordingFindings;

/* `params` has the values of RECORDING_PARAMS. The spectrogram is large, so it is made in the arena
 * in which it is `kept`. */
bool examine_recording(Arena *arena, Arena *kept, Recording *recording, const Params *params,
                       View view, RecordingFindings *findings, Error *error);

/* The first step of examine_recording() finds the outline and the mean spectrum. The last finds the
 * peaks and the spectrogram. */
bool examine_samples(Arena *arena, Recording *recording, View view, RecordingFindings *findings,
                     Error *error);
bool examine_spectra(Arena *arena, Arena *kept, const Recording *recording, View view,
                     RecordingFindings *findings, Error *error);

static inline double findings_time_s(const RecordingFindings *findings, double sample)
{
    return findings->start_s + sample / findings->outline.fs;
}

/* A frequency that cannot be heard gets no note name. */
static inline bool is_audible(double hz)
{
    return hz >= 16 && hz <= 20000;
}

/* "from 0.120 to 0.490 s" */
const char *span_in_words(Arena *arena, const RecordingFindings *findings, Span span);

/* None of these keeps a pointer into the findings. plot_tracks() draws on the figures of
 * plot_findings(), so it comes after that. */
void tabulate_findings(CaseResult *result, const RecordingFindings *findings);
void plot_findings(CaseResult *result, const RecordingFindings *findings);
void plot_tracks(CaseResult *result, const RecordingFindings *findings, Datasets *tables);

/* "partial 3 level" */
const char *partial_level_name(Arena *arena, size_t harmonic);

#endif
