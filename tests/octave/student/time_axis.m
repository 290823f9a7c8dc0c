## The times of a signal's samples. `holds_end` makes 0:1/fs:T the usual way.
function t = time_axis (p, duration_s, holds_end = false)
  count = round (duration_s * p.fs);
  if (does (p, "from-one"))
    t = (1:count) / p.fs;
  elseif (does (p, "linspace"))
    t = linspace (0, duration_s, count + 1);
  elseif (does (p, "stretched"))
    t = linspace (0, duration_s, count);
  elseif (does (p, "open-end"))
    t = 0:1 / p.fs:duration_s - 1 / p.fs;
  elseif (does (p, "end-point") || holds_end)
    t = 0:1 / p.fs:duration_s;
  else
    t = (0:count - 1) / p.fs;
  endif
endfunction
