## Writes right and wrong student answers to every lab, as evidence for `synthlab check`.
##
##   octave --no-gui --quiet tests/octave/write_answers.m DIR
##
## DIR/answers.tsv gets one line per answer: the file; the arguments of `synthlab check`, to be run
## in DIR; `right` or the true causes joined with `+`; and how the answer was written. The labels
## are model-labelled. The solutions follow the assignments and share nothing with the C code.
##
##   assignments/  the solutions and the answers, one file per assignment
##   student/      the functions that several solutions use
##   sheet/        turns a row of answers into a file and a line
##
## A row of answers has four cells:
##
##   task     the flags that say what was to be rendered
##   habits   legitimate choices, NAME or NAME=VALUE, from sheet/describe_habits.m
##   slips    mistakes, CAUSE or CAUSE=VARIANT; parameter:FLAG=VALUE renders with that value
##   format   how it is saved, from sheet/save_answer.m
##
## `check` calls a habit a reading, and a slip a mistake.
##
## A slip without a visible effect, or clipping that no row asked for, stops the run.

history_save (false);
if (numel (argv ()) != 1)
  error ("usage: octave --no-gui --quiet write_answers.m DIR");
endif
pkg load signal
addpath (genpath (fileparts (make_absolute_filename (mfilename ("fullpath")))));

folder = make_absolute_filename (argv (){1});
[made, reason] = mkdir (folder);
if (! made)
  error ("cannot create %s: %s", folder, reason);
endif
cd (folder);

labs = [synthesizer_labs(), fof_labs(), bird_lab(), music_labs(), three_synths_labs(), ...
        effects_lab()];
lines = {};
for lab = labs
  for row = 1:rows (lab.answers)
    lines{end + 1} = write_answer (labs, lab, row);
  endfor
endfor
write_text ("answers.tsv", [lines{:}]);
