#include "analysis/survey.h"

#include "os/parallel.h"

#include <float.h>
#include <string.h>

enum {
    MAX_GROUPS = 2049,
    BLOCK_SAMPLES = 1 << 14, /* read at a time; small enough to stay in the cache */
};

typedef struct {
    const Stream *stream;
    const Survey *survey;
    Signal window;
    Vector *lane_power; /* each lane's sum over all its frames, and then over those that overhang */
} Pass;

/* A view that slides along the signal, which has half a frame of zeros put before it: in these
 * positions, frame i starts at i·hop. */
typedef struct {
    const Pass *pass;
    size_t index;
    Signal buffer;
    Span held;
    size_t next_cell;
    Fft *fft;
    Vector power; /* of the present column's frames */
} Lane;

static size_t padding(const Pass *pass)
{
    return pass->window.count / 2;
}

/* Makes `wanted` available at `*samples`. It never starts before the last one did. */
static bool slide_to(Lane *lane, Span wanted, const double **samples, Error *error)
{
    const Stream *stream = lane->pass->stream;
    const size_t held_end = lane->held.first + lane->held.count;
    if (wanted.first + wanted.count > held_end) {
        const size_t kept = held_end - min_size(wanted.first, held_end);
        memmove(lane->buffer.at, lane->buffer.at + (lane->held.count - kept),
                kept * sizeof(double));
        lane->held = (Span){wanted.first, lane->buffer.count};

        const size_t pad = padding(lane->pass);
        const size_t from = max_size(wanted.first + kept, pad);
        const size_t left = stream->count - min_size(from - pad, stream->count);
        const Signal block = signal_slice(lane->buffer, from - wanted.first, left);
        if (block.count < lane->buffer.count - kept) {
            memset(lane->buffer.at + kept, 0, (lane->buffer.count - kept) * sizeof(double));
        }
        if (block.count > 0 &&
            !stream->read(stream->context, lane->index, from - pad, block, error)) {
            return false;
        }
    }
    *samples = lane->buffer.at + (wanted.first - lane->held.first);
    return true;
}

/* The first cell that starts at or after a position. */
static size_t cell_from(const Pass *pass, size_t position)
{
    const Outline *outline = &pass->survey->outline;
    const size_t sample = position - min_size(position, padding(pass));
    return min_size((sample + outline->step - 1) / outline->step, outline->energy.count);
}

static bool outline_up_to(Lane *lane, size_t end_cell, Error *error)
{
    const Outline *outline = &lane->pass->survey->outline;
    for (; lane->next_cell < end_cell; lane->next_cell++) {
        const Span cell = {lane->next_cell * outline->step + padding(lane->pass), outline->step};
        const double *samples;
        if (!slide_to(lane, cell, &samples, error)) {
            return false;
        }
        outline_set_cell(outline, lane->next_cell, samples);
    }
    return true;
}

/* Outlines the cells that the view is about to leave behind. */
static bool reach_frame(Lane *lane, size_t index, const double **samples, Error *error)
{
    const Pass *pass = lane->pass;
    const Span frame = {index * pass->survey->grid.spec.hop, pass->window.count};
    return outline_up_to(lane, cell_from(pass, frame.first), error) &&
           slide_to(lane, frame, samples, error);
}

static bool is_whole(const Pass *pass, size_t frame)
{
    const size_t start = frame * pass->survey->grid.spec.hop;
    return start >= padding(pass) &&
           start - padding(pass) + pass->window.count <= pass->stream->count;
}

static void keep_column(Lane *lane, size_t column, size_t frames)
{
    const Survey *survey = lane->pass->survey;
    float *kept = survey->power + column * survey->groups;
    double *restrict power = lane->power.at;
    double *restrict sum = lane->pass->lane_power[2 * lane->index].at;
    const double mean = 1 / (double)frames;
    for (size_t group = 0, k = 0; group < survey->groups; group++) {
        const size_t end = min_size((group + 1) * survey->group_size, lane->power.count);
        double strongest = 0;
        for (; k < end; k++) {
            strongest = larger(power[k], strongest);
            sum[k] += power[k];
            power[k] = 0;
        }
        kept[group] = (float)smaller(mean * strongest, FLT_MAX);
    }
}

static void draw_column(Lane *lane, size_t column, size_t frames)
{
    const Signal power = {lane->power.at, lane->power.count};
    signal_scale(power, 1 / (double)frames);
    spectrogram_set_column(&lane->pass->survey->grid, column, lane->power);
    signal_scale(power, 0);
}

static bool survey_column(Lane *lane, size_t column, Error *error)
{
    const Pass *pass = lane->pass;
    const Spectrogram *grid = &pass->survey->grid;
    const size_t first = column * grid->frames_per_column;
    const size_t frames = min_size(grid->frames_per_column, grid->frames - first);
    for (size_t i = first; i < first + frames; i++) {
        const double *samples;
        if (!reach_frame(lane, i, &samples, error)) {
            return false;
        }
        add_frame_power(lane->power, 1, lane->fft, pass->window, samples);
        if (!is_whole(pass, i)) {
            add_frame_power(pass->lane_power[2 * lane->index + 1], 1, lane->fft, pass->window,
                            samples);
        }
    }
    (grid->level_db != NULL ? draw_column : keep_column)(lane, column, frames);
    return true;
}

/* One more than the columns have, or the last samples would count for less in the spectrum. */
static bool add_last_frame(Lane *lane, Error *error)
{
    const Pass *pass = lane->pass;
    const Spectrogram *grid = &pass->survey->grid;
    const double *samples;
    if (!reach_frame(lane, grid->frames, &samples, error)) {
        return false;
    }
    for (size_t sum = 0; sum < 2; sum++) {
        add_frame_power(pass->lane_power[2 * lane->index + sum], 1, lane->fft, pass->window,
                        samples);
    }
    return true;
}

static bool survey_lane(Arena *arena, void *context, size_t index, Error *error)
{
    const Pass *pass = context;
    const Spectrogram *grid = &pass->survey->grid;
    const Outline *outline = &pass->survey->outline;
    const size_t lanes = pass->stream->lanes;
    const size_t first = grid->columns * index / lanes;
    const size_t end = grid->columns * (index + 1) / lanes;
    const size_t column_samples = grid->frames_per_column * grid->spec.hop;
    const size_t bins = pass->lane_power[0].count;

    const ArenaMark scratch = arena_mark(arena);
    Lane lane = {
        .pass = pass,
        .index = index,
        .buffer = signal_new(arena, pass->window.count + outline->step + BLOCK_SAMPLES, grid->fs),
        .next_cell = cell_from(pass, first * column_samples),
        .fft = fft_new(arena, grid->transform_size),
        .power = vector_new(arena, bins),
    };
    bool done = true;
    for (size_t column = first; done && column < end; column++) {
        done = survey_column(&lane, column, error);
    }
    const size_t end_cell =
        index + 1 == lanes ? outline->energy.count : cell_from(pass, end * column_samples);
    done = done && (index + 1 < lanes || add_last_frame(&lane, error)) &&
           outline_up_to(&lane, end_cell, error);
    arena_release(arena, scratch);
    return done;
}

static void take_mean_spectra(const Pass *pass, MeanSpectra spectra)
{
    size_t frames = 0;
    for (size_t i = 0; i < pass->survey->grid.frames; i++) {
        frames += is_whole(pass, i);
    }
    const double hops = (double)pass->stream->count / (double)pass->survey->grid.spec.hop;
    for (size_t k = 0; k < spectra.even.amplitude.count; k++) {
        double power[2] = {0};
        for (size_t i = 0; i < 2 * pass->stream->lanes; i++) {
            power[i % 2] += pass->lane_power[i].at[k];
        }
        spectra.within.amplitude.at[k] =
            sqrt(larger(power[0] - power[1], 0) / (double)max_size(frames, 1));
        spectra.even.amplitude.at[k] = sqrt(power[0] / hops);
    }
}

/* Fills the grid's levels if it has any, and otherwise the survey's power and spectra. */
static bool pass_through(Arena *arena, const Stream *stream, const Survey *survey, Error *error)
{
    const Spectrogram *grid = &survey->grid;
    const ArenaMark scratch = arena_mark(arena);
    Pass pass = {stream, survey,
                 window_new(arena, grid->spec.window, grid->spec.fft_size, stream->fs),
                 arena_alloc(arena, 2 * stream->lanes, sizeof(Vector))};
    for (size_t lane = 0; lane < 2 * stream->lanes; lane++) {
        pass.lane_power[lane] = vector_new(arena, grid->transform_size / 2 + 1);
    }
    /* While one plan lives, the others share its tables. */
    fft_forward(fft_new(arena, grid->transform_size));
    const bool done = parallel_for(arena, stream->lanes, survey_lane, &pass, error);
    take_mean_spectra(&pass, survey->spectra);
    arena_release(arena, scratch);
    return done;
}

bool survey_stream(Arena *arena, const Stream *stream, SpectrogramSpec spec, Survey *survey,
                   Error *error)
{
    const Spectrogram grid = spectrogram_grid(stream->count, stream->fs, spec);
    const size_t bins = grid.transform_size / 2 + 1;
    const double bin_hz = stream->fs / (double)grid.transform_size;
    const size_t shown = min_size((size_t)ceil(spec.fmax_hz / bin_hz) + 2, bins);
    *survey = (Survey){
        .outline = outline_new(arena, stream->count, stream->fs),
        .spectra = {{vector_new(arena, bins), bin_hz}, {vector_new(arena, bins), bin_hz}, 1},
        .grid = grid,
        .group_size = (shown + MAX_GROUPS - 1) / MAX_GROUPS};
    survey->groups = (shown + survey->group_size - 1) / survey->group_size;
    survey->power = arena_alloc(arena, survey->grid.columns * survey->groups, sizeof(float));
    return pass_through(arena, stream, survey, error);
}

bool spectrogram_of_stream(Arena *arena, const Stream *stream, SpectrogramSpec spec,
                           Spectrogram *spectrogram, Error *error)
{
    *spectrogram =
        spectrogram_up_to(arena, spectrogram_grid(stream->count, stream->fs, spec), spec.fmax_hz);
    const ArenaMark scratch = arena_mark(arena);
    const Survey survey = {outline_new(arena, stream->count, stream->fs), .grid = *spectrogram};
    const bool done = pass_through(arena, stream, &survey, error);
    arena_release(arena, scratch);
    return done;
}

double survey_extent_hz(const Survey *survey, double drop_db)
{
    double strongest[MAX_GROUPS] = {0};
    for (size_t column = 0; column < survey->grid.columns; column++) {
        const float *power = survey->power + column * survey->groups;
        for (size_t group = 0; group < survey->groups; group++) {
            strongest[group] = larger(power[group], strongest[group]);
        }
    }
    const double group_hz = survey->spectra.even.bin_hz * (double)survey->group_size;
    /* These are powers, which fall by twice the decibels of an amplitude. */
    return spectrum_extent_hz((Spectrum){{strongest, survey->groups}, group_hz}, 2 * drop_db);
}

Spectrogram survey_spectrogram(Arena *arena, const Survey *survey, double fmax_hz)
{
    const Spectrogram spectrogram = spectrogram_up_to(arena, survey->grid, fmax_hz);
    const ArenaMark scratch = arena_mark(arena);
    BinRange *groups = arena_alloc(arena, spectrogram.rows, sizeof *groups);
    for (size_t row = 0; row < spectrogram.rows; row++) {
        const BinRange bins = spectrogram.row_bins[row];
        groups[row] = (BinRange){min_size(bins.first / survey->group_size, survey->groups - 1),
                                 min_size(bins.last / survey->group_size, survey->groups - 1)};
    }
    for (size_t column = 0; column < spectrogram.columns; column++) {
        const float *power = survey->power + column * survey->groups;
        for (size_t row = 0; row < spectrogram.rows; row++) {
            double strongest = 0;
            for (size_t group = groups[row].first; group <= groups[row].last; group++) {
                strongest = larger(power[group], strongest);
            }
            spectrogram.level_db[column * spectrogram.rows + row] = cell_level_db(strongest);
        }
    }
    arena_release(arena, scratch);
    return spectrogram;
}
