function y = normalised (p, y, peak)
  if (does (p, "signed-max"))
    y = y / max (y) * peak;
  elseif (! does (p, "not-normalised"))
    y = y / max (abs (y)) * peak;
  endif
endfunction
