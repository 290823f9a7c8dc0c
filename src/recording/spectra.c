/* From a recording's samples to its outline, its spectrum and its spectrogram. */
#include "measure/plots.h"
#include "recording/findings.h"

enum {
    MAX_HELD = 1 << 20, /* samples; a longer recording is streamed */
    MAX_FRAME = 1 << 16,
    MAX_SINGLE_FRAME = 1 << 18,
    MAX_TRANSFORM = 1 << 19, /* beyond which a frame is padded less */
    MAX_PEAKS = 6,
};

/* At least 0.6 s, which parts lines 4 Hz apart; less above 96 kHz, to spare memory. */
static size_t frame_size(View view, double fs)
{
    return view.fft_size > 0 ? view.fft_size
                             : power_of_two_from(sample_count(fmin(0.6, MAX_FRAME / fs), fs));
}

static size_t transform_size(size_t frame, size_t padding)
{
    return max_size(min_size(padded_size(frame, padding), MAX_TRANSFORM), padded_size(frame, 2));
}

/* Whether the user has left the window and the FFT size at their defaults. */
static bool leaves_the_choice(View view)
{
    return view.window == WINDOW_HANN && view.fft_size == 0;
}

/* The spectrum of a span, taken as one frame. */
static bool take_spectrum(Arena *arena, const Recording *recording, Span span, Window window,
                          size_t padding, Windowed *taken, Error *error)
{
    Signal x;
    if (!recording_read(arena, recording, span, &x, error)) {
        return false;
    }
    *taken = (Windowed){spectrum_of(arena, x, window, x.count, transform_size(x.count, padding)),
                        window_new(arena, window, x.count, x.fs), 1};
    return true;
}

static bool survey_recording(Arena *arena, const Recording *recording, View view, Survey *survey,
                             Error *error)
{
    enum { MANY_FRAMES = 200 };
    const Stream *stream = &recording->stream;
    SpectrogramSpec spec = spectrogram_spec(view, stream->fs / 2, stream->count, stream->fs);
    spec.most_rows = 0;    /* so that no frame is padded */
    spec.most_columns = 0; /* a picture of a given size gets a survey of its own */
    if (view.fft_size == 0) {
        /* A very long sound gets frames of about half the length, which fit in the cache, and less
         * overlap. FFTW is quicker at 15/32 of the size than at exactly half. */
        const size_t frame = frame_size(view, stream->fs);
        const bool very_long = stream->count / frame >= MANY_FRAMES;
        spec.fft_size = very_long ? frame / 32 * 15 : frame;
        spec.hop = very_long ? spec.fft_size / 8 * 5 : frame / 3;
    }
    return survey_stream(arena, stream, spec, survey, error);
}

/* The outline, and with it the samples or their survey. */
static bool read_through(Arena *arena, Recording *recording, View view, RecordingFindings *findings,
                         Error *error)
{
    const ArenaMark start = arena_mark(arena);
    do {
        arena_release(arena, start);
        const size_t count = recording->stream.count;
        if (count == 0) {
            return FAIL(error, "%s: is damaged or cut short before the first sample asked for",
                        recording->name);
        }
        *findings = (RecordingFindings){(double)recording->first / recording->stream.fs};
        const bool held = count <= max_size(MAX_HELD, 3 * max_size(view.fft_size, view.hop));
        if (held ? !recording_read(arena, recording, (Span){0, count}, &findings->whole, error)
                 : !survey_recording(arena, recording, view, &findings->survey, error)) {
            return false;
        }
        findings->outline = held ? outline_of(arena, findings->whole) : findings->survey.outline;
    } while (recording_shorten(recording));
    const double peak = signal_peak(findings->outline.extremes);
    return peak < 1e30 ||
           FAIL(error, "%s: its samples reach %g, too large to be a sound", recording->name, peak);
}

static Span find_one_shot(Arena *arena, View view, const Outline *outline)
{
    enum { FEWEST_SAMPLES = 32 };
    const double hold_s = 0.025;
    const Span span = leaves_the_choice(view) ? one_shot_span(outline) : (Span){0};
    return span.count >= FEWEST_SAMPLES && span.count <= MAX_SINGLE_FRAME &&
                   outline_onsets(arena, outline, hold_s).count <= 1
               ? span
               : (Span){0};
}

/* The offset that would show in the spectrum, or 0. A grain's is where it comes to rest. */
static double offset_to_remove(const RecordingFindings *findings)
{
    const Outline *outline = &findings->outline;
    const double *extremes = outline->extremes.at;
    bool constant = true;
    for (size_t i = 1; constant && i < outline->extremes.count; i++) {
        constant = extremes[i] == extremes[0];
    }
    if (constant) {
        return extremes[0];
    }
    const size_t last = outline->sum.count - 1;
    const double offset =
        findings->one_shot.count > 0
            ? outline->sum.at[last] / (double)(outline->count - last * outline->step)
            : outline_mean(outline, true);
    /* As a share of the RMS. To remove an offset from a stream means reading it again, so a small
     * one is left in. */
    const double harmless =
        findings->whole.count > 0 && findings->one_shot.count == 0 ? 0.001 : 0.03;
    return fabs(offset) > harmless * outline_rms(outline) ? offset : 0;
}

static bool take_mean_spectrum(Arena *arena, const Recording *recording, View view,
                               RecordingFindings *findings, Error *error)
{
    enum { FEW_FRAMES = 6 };
    const Stream *stream = &recording->stream;
    const size_t frame = findings->whole.count == 0
                             ? findings->survey.grid.spec.fft_size
                             : min_size(frame_size(view, stream->fs), stream->count);
    const Signal window = window_new(arena, view.window, frame, stream->fs);
    if (findings->whole.count == 0) {
        if (recording->offset != 0 &&
            !survey_recording(arena, recording, view, &findings->survey, error)) {
            return false;
        }
        findings->mean = fair_spectrum(arena, findings->survey.spectra, window);
        return true;
    }
    Signal x = findings->whole;
    Arena *scratch = arena_child(arena);
    if (recording->offset != 0 &&
        !recording_read(scratch, recording, (Span){0, x.count}, &x, error)) {
        return false;
    }
    const size_t padding = view.window == WINDOW_RECT ? 16 : x.count < FEW_FRAMES * frame ? 8 : 4;
    const size_t size = max_size(view.fft_size, transform_size(frame, padding));
    findings->mean = fair_spectrum(arena, mean_spectra_of(arena, x, window, size), window);
    arena_free(scratch);
    return true;
}

bool examine_samples(Arena *arena, Recording *recording, View view, RecordingFindings *findings,
                     Error *error)
{
    if (!read_through(arena, recording, view, findings, error)) {
        return false;
    }
    const Span shot = findings->one_shot = find_one_shot(arena, view, &findings->outline);
    recording->offset = offset_to_remove(findings);
    if (shot.count == 0) {
        return take_mean_spectrum(arena, recording, view, findings, error);
    }
    if (!take_spectrum(arena, recording, shot, WINDOW_RECT, 16, &findings->mean, error)) {
        return false;
    }
    /* As if the silence around it had been transformed too. */
    const Vector a = findings->mean.spectrum.amplitude;
    signal_scale((Signal){a.at, a.count}, (double)shot.count / (double)recording->stream.count);
    return true;
}

static ProminentPeaks peaks_of(Arena *arena, const RecordingFindings *findings)
{
    const double least_cents = 8; /* of a vibrato that makes side bands worth the name */
    const bool wavers = findings->melody.vibrato.depth_cents > least_cents ||
                        findings->note.waver > exp2(least_cents / 1200) - 1;
    return (wavers ? wavering_peaks : prominent_peaks)(arena, findings->mean.spectrum,
                                                       findings->mean.window, MAX_PEAKS);
}

/* Whether a peak may be two tones. It may if it is a little wider than one line, or if it has a
 * shoulder two to three bins away, where the Hann window leaves only faint side lobes. */
static bool may_be_two(Windowed mean, double window_hz, ProminentPeak peak)
{
    const double shoulder_db = 26;
    const Signal a = {mean.spectrum.amplitude.at, mean.spectrum.amplitude.count};
    const double bin = 1 / signal_duration_s(mean.window) / mean.spectrum.bin_hz;
    const double top = peak.hz / mean.spectrum.bin_hz;
    const double side =
        fmax(signal_peak(signal_slice(a, (size_t)ceil(fmax(top - 3 * bin, 0)), (size_t)bin)),
             signal_peak(signal_slice(a, (size_t)ceil(top + 2 * bin), (size_t)bin)));
    return peak.width_hz < 3 * window_hz && (peak.width_hz > 1.08 * window_hz ||
                                             amplitude_to_db(side) > peak.level_db - shoulder_db);
}

/* Tries one longer frame from the middle of the recording, which can separate such tones. It is
 * used only if its spectrum agrees with that of the whole. */
static bool look_closer(Arena *arena, const Recording *recording, RecordingFindings *findings,
                        Error *error)
{
    enum { LONGER = 4 };
    const double unlike_db = 1;
    const Signal window = findings->mean.window;
    const size_t all = recording->stream.count;
    const size_t count =
        min_size(min_size(LONGER * power_of_two_from(window.count), MAX_SINGLE_FRAME), all);
    const double window_hz = window_width_hz(window);
    bool in_doubt = false;
    for (size_t i = 0; i < findings->peaks.count; i++) {
        in_doubt = in_doubt || may_be_two(findings->mean, window_hz, findings->peaks.at[i]);
    }
    const Span middle = {(all - count) / 2, count};
    const double louder_db =
        amplitude_to_db(span_rms(&findings->outline, middle) / outline_rms(&findings->outline));
    const bool at_hand =
        findings->whole.count > 0 || !recording->lossy; /* needs no decoding anew */
    if (!in_doubt || !at_hand || count < window.count * 5 / 4 || fabs(louder_db) > unlike_db) {
        return true;
    }
    Windowed closer;
    if (!take_spectrum(arena, recording, middle, WINDOW_HANN, 4, &closer, error)) {
        return false;
    }
    if (spectra_agree(arena, findings->mean, closer)) {
        findings->mean = closer;
        findings->peaks = peaks_of(arena, findings);
    }
    return true;
}

/* The frequency below which a share of the power lies. */
static double power_limit_hz(Spectrum spectrum, double share)
{
    const Vector a = spectrum.amplitude;
    double above = (1 - share) * signal_energy((Signal){a.at, a.count});
    size_t k = a.count - 1;
    while (k > 0 && (above -= a.at[k] * a.at[k]) > 0) {
        k--;
    }
    return (double)k * spectrum.bin_hz;
}

/* Room for nearly all the power, every peak that is listed, and a long recording's brief events. */
static double useful_range_hz(const RecordingFindings *findings, View view)
{
    double extent_hz = fmin(power_limit_hz(findings->mean.spectrum, 0.998),
                            spectrum_extent_hz(findings->mean.spectrum, 50));
    if (findings->whole.count == 0) {
        extent_hz = fmax(extent_hz, survey_extent_hz(&findings->survey, 45));
    }
    for (size_t i = 0; i < findings->peaks.count; i++) {
        extent_hz = fmax(extent_hz, findings->peaks.at[i].hz);
    }
    if (findings->has_vowel) {
        extent_hz = 4000; /* where the formants lie that are followed */
    }
    const double wanted_hz = fmax(1.25 * extent_hz, 500);
    const double step_hz = pow(10, floor(log10(wanted_hz))) / 2;
    return frequency_axis(view, step_hz * ceil(wanted_hz / step_hz), findings->outline.fs).high;
}

/* Whether the spectrogram can be made from the survey, without reading a long recording again. The
 * survey's frames must be no longer than two columns, and it must have kept enough bins. */
static bool survey_will_do(const Survey *survey, View view)
{
    const Spectrogram *grid = &survey->grid;
    if (view.size.width > 0 || (view.fft_size > 0 && survey->group_size > 1 && view.fmax_hz == 0)) {
        return false;
    }
    return view.fft_size > 0 ||
           (view.hop == 0 && 2 * grid->column_s * grid->fs > (double)grid->spec.fft_size);
}

static bool take_spectrogram(Arena *arena, Arena *kept, const Recording *recording, View view,
                             RecordingFindings *findings, Error *error)
{
    const Stream *stream = &recording->stream;
    const SpectrogramSpec spec =
        spectrogram_spec(view, findings->fmax_hz, stream->count, stream->fs);
    if (findings->whole.count > 0) {
        Signal x = findings->whole;
        size_t first = 0;
        if ((recording->offset != 0 || x.count < recording->input_count) &&
            !recording_read_wider(arena, recording, spec.fft_size / 2, &x, &first, error)) {
            return false;
        }
        findings->spectrogram = spectrogram_of_part(kept, x, first, stream->count, spec);
        return true;
    }
    if (!survey_will_do(&findings->survey, view)) {
        return spectrogram_of_stream(kept, stream, spec, &findings->spectrogram, error);
    }
    findings->spectrogram = survey_spectrogram(kept, &findings->survey, findings->fmax_hz);
    return true;
}

bool examine_spectra(Arena *arena, Arena *kept, const Recording *recording, View view,
                     RecordingFindings *findings, Error *error)
{
    findings->peaks = peaks_of(arena, findings);
    if (leaves_the_choice(view) && findings->one_shot.count == 0 &&
        !look_closer(arena, recording, findings, error)) {
        return false;
    }
    findings->fmax_hz = useful_range_hz(findings, view);
    return take_spectrogram(arena, kept, recording, view, findings, error);
}
