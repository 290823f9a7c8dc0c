function y = distort (p, x, drive)
  if (does (p, "drive-misscaled", "percent"))
    drive /= 100;
  endif
  a = sin (merge (does (p, "drive-misscaled", "no-half-pi"), 1, pi / 2) * (drive + 1) / 101);
  k = 2 * a / (1 - a);
  y = (1 + k) * x ./ (1 + k * merge (does (p, "abs-missing"), x, abs (x)));
endfunction
