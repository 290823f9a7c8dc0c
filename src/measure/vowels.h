/* Formants in a table and in a figure, for `analyze` and the labs alike. */
#ifndef SYNTHLAB_MEASURE_VOWELS_H
#define SYNTHLAB_MEASURE_VOWELS_H

#include "analysis/formants/formants.h"
#include "lab/result.h"

/* "formant 2 width" */
const char *formant_row_name(Arena *arena, size_t number, const char *what);

/* "resonances fitted to the harmonics", and so on. */
const char *formant_method_in_words(const Vowel *vowel);

/* Adds a panel to CASE.spectrum: the vowel's spectrum under its envelope, in CASE.envelope.csv. */
void plot_vowel(CaseResult *result, const Vowel *vowel, const char *title);

#endif
