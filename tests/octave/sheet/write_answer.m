## Renders, vets and saves one of a lab's answers. Returns its line of answers.tsv.
function line = write_answer (labs, lab, row)
  [task, habit_text, slip_text, format] = lab.answers{row, :};
  name = sprintf ("%s-%02d", lab.name, row);
  choices = read_choices ([habit_text " " slip_text]);
  causes = fieldnames (read_choices (slip_text))';
  [y, fs] = render_answer (labs, lab, task, choices);

  for cause = causes
    without = render_answer (labs, lab, task, rmfield (choices, cause{1}));
    if (! is_visible (cause{1}, y, without))
      error ("%s: %s has no visible effect", name, cause{1});
    endif
  endfor
  if (isfield (choices, "wrapped"))
    y = (mod (round (32768 * y) + 32768, 65536) - 32768) / 32768;
  endif
  [file, saved_how, clips] = save_answer (name, format, y(:), fs);
  if (clips != isfield (choices, "clipped") || all (isfinite (y)) == isfield (choices, "nan"))
    error ("%s: the labels and the samples disagree on clipping or NaN", name);
  endif

  if (strcmp (format, "crowded"))
    task = [task " --var y"];
  endif
  how = [describe_habits(read_choices (habit_text)), {saved_how}];
  labels = "right";
  if (! isempty (causes))
    labels = strjoin (causes, "+");
    how = [{slip_text}, how];
  endif
  line = sprintf ("%s\t%s %s\t%s\t%s\n", file, lab.name, task, labels, strjoin (how, "; "));
endfunction

function choices = read_choices (text)
  choices = struct ();
  for word = regexp (text, "\\S+", "match")
    [name, value] = strtok (word{1}, "=");
    choices.(name) = value(2:end);
  endfor
endfunction

## Does y differ from the same student's answer without that slip, by more than a gain?
function visible = is_visible (cause, y, without)
  switch (cause)
    case {"clipped", "wrapped"}
      visible = max (abs (y)) > 1.1;
    case {"int-scaled", "not-normalised"}
      visible = max (abs (y)) > 1.5 * max (abs (without));
    case "nan"
      visible = any (isnan (y));
    case "wrong-rate"
      visible = true;
    otherwise
      count = max (numel (y), numel (without));
      y = postpad (y, count, 0, 2);
      without = postpad (without, count, 0, 2);
      residual = without - y * (dot (y, without) / max (sumsq (y), realmin));
      visible = ! (norm (residual) < 0.005 * norm (without));
  endswitch
endfunction
