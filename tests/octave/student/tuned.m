## The frequency that this student plays when hz is asked for.
function hz = tuned (p, hz)
  hz *= 2 ^ (amount (p, "key-off-by-one", 0) / 12 + amount (p, "octave-off", 0));
  if (does (p, "table"))
    hz = round (hz / amount (p, "table")) * amount (p, "table");
  elseif (does (p, "four-figures"))
    hz = str2double (sprintf ("%.4g", hz));
  endif
  if (does (p, "hz-as-rad"))
    hz /= 2 * pi;
  endif
endfunction
