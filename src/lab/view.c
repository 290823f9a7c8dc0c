/* The analysis flags, which every command that draws a spectrum takes. */
#include "base/limits.h"
#include "lab/result.h"

const Param VIEW_PARAMS[] = {
    {"fft", PARAM_INTEGER, UNIT_SAMPLES, NULL, 16, MAX_FFT_SIZE,
     "FFT size of spectra and spectrograms; without it, chosen to suit the signal"},
    {"hop", PARAM_INTEGER, UNIT_SAMPLES, NULL, 1, MAX_FFT_SIZE,
     "step between a spectrogram's frames; without it, at most half a frame"},
    {"window", PARAM_CHOICE, UNIT_NONE, "hann", .help = "window of spectra and spectrograms",
     .choices = WINDOW_NAMES},
    {"fmax", PARAM_NUMBER, UNIT_HZ, NULL, 1, MAX_RATE_HZ, "highest frequency shown"},
    {"range", PARAM_NUMBER, UNIT_DB, "80", 10, 300, "range of levels shown", {20, 140}},
    {"log-freq", PARAM_SWITCH, .help = "show frequency on a logarithmic axis"},
    {0},
};

View view_from(Values values)
{
    const Params params = {.values = values};
    return (View){
        .fft_size = choice(&params, "fft"),
        .hop = choice(&params, "hop"),
        .window = (Window)choice(&params, "window"),
        .fmax_hz = is_set(&params, "fmax") ? number(&params, "fmax") : 0,
        .range_db = number(&params, "range"),
        .log_frequency = is_on(&params, "log-freq"),
    };
}

View default_view(Arena *arena)
{
    return view_from(values_new(arena, &(ParamTables){{VIEW_PARAMS}}));
}
