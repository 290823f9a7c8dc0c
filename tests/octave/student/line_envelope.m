## Four straight segments of lengths_s through five levels, and their times.
function [envelope, t] = line_envelope (p, lengths_s, levels)
  [lengths_s, from, to] = segments (p, lengths_s, levels);
  corners_s = [0, cumsum(lengths_s)];
  ramp = @(k, t) from(k) + (to(k) - from(k)) * (t - corners_s(k)) / lengths_s(k);
  envelope = t = [];
  if (does (p, "template"))
    for k = find (lengths_s > 0)
      piece = corners_s(k) + (! isempty (t)) / p.fs:1 / p.fs:corners_s(k + 1);
      t = [t, piece];
      envelope = [envelope, ramp(k, piece)];
    endfor
  elseif (does (p, "ramps"))
    counts = feval (choice (p, "ramps"), lengths_s * p.fs);
    for k = find (counts > 0)
      envelope = [envelope, linspace(from(k), to(k), counts(k))];
    endfor
    t = (0:numel (envelope) - 1) / p.fs;
  elseif (does (p, "interp1"))
    t = time_axis (p, corners_s(end), true);
    envelope = interp1 (corners_s, [from, 0], t, "linear", 0);
  else
    t = time_axis (p, corners_s(end), true);
    envelope = zeros (size (t));
    for k = find (lengths_s > 0)
      inside = t >= corners_s(k);
      envelope(inside) = ramp (k, t(inside));
    endfor
  endif
endfunction

## Slips name the segments by their initials: segments-swapped=AD, segment-missing=S.
function [lengths_s, from, to] = segments (p, lengths_s, levels)
  named = @(slip) find (ismember ("ADSR", choice (p, slip)));
  from = levels(1:4);
  to = levels(2:5);
  if (does (p, "segments-swapped"))
    pair = named ("segments-swapped");
    lengths_s(pair) = lengths_s(fliplr (pair));
  endif
  if (does (p, "segment-missing"))
    lengths_s(named ("segment-missing")) = 0;
  endif
  if (does (p, "envelope-jump", "release-from-1"))
    from(4) = 1;
  elseif (does (p, "envelope-jump", "decay-to-0"))
    to(2) = 0;
  endif
endfunction
