## The row of samples that a student with these habits and slips gets, and the rate they state.
function [y, fs] = render_answer (labs, lab, task, choices)
  p.choices = choices;
  if (does (p, "other-lab"))
    lab = labs(strcmp ({labs.name}, choice (p, "other-lab")));
    task = "";
  elseif (does (p, "other-case"))
    task = regexprep (task, "--case \\S+", ["--case " choice(p, "other-case")]);
  endif
  p = with_parameters (p, lab, task);
  y = lab.solve (p);

  if (does (p, "peak"))
    y = amount (p, "peak") * y / max (abs (y));
  endif
  y *= amount (p, "gain", 1);
  if (does (p, "int-scaled"))
    y *= 32767;
  elseif (does (p, "silence"))
    y = zeros (size (y));
  endif
  fs = amount (p, "wrong-rate", p.fs);
endfunction

## The defaults, then the case, then the task's flags, then what the student changed.
function p = with_parameters (p, lab, task)
  p = read_flags (p, ["--fs 44100 " lab.defaults]);
  asked = read_flags (struct (), task);
  if (isfield (asked, "case"))
    p = read_flags (p, lab.cases{strcmp (lab.cases(:, 1), asked.case), 2});
  endif
  p = read_flags (p, task);
  for name = fieldnames (p.choices)'
    if (startsWith (name{1}, "parameter:"))
      p = read_flags (p, [strrep(name{1}, "parameter:", "--") " " choice(p, name{1})]);
    endif
  endfor
  p.fs = amount (p, "rate", p.fs);
  if (does (p, "wrong-length"))
    p.duration = amount (p, "wrong-length");
  endif
endfunction
