## x plus a delayed copy of it for each of p.delays and p.gains.
function y = add_echoes (p, x)
  lags = round (p.delays * p.fs);
  if (does (p, "delays-in-seconds"))
    lags = feval (choice (p, "delays-in-seconds"), p.delays);
  endif
  gains = merge (does (p, "gains-order"), fliplr (p.gains), p.gains);
  response = accumarray (1 + [0, lags]', [! does(p, "dry-missing"), gains]')';
  padded = [x, zeros(1, max (lags))];

  if (does (p, "feedback-reverb"))
    y = fed_back (padded, lags, gains);
  elseif (does (p, "filter"))
    y = filter (response, 1, padded);
  elseif (does (p, "fftconv"))
    y = fftconv (x, response);
  else
    y = zeros (size (padded));
    for tap = find (response)
      y(tap:tap + numel (x) - 1) += response(tap) * x;
    endfor
  endif
  if (does (p, "tail-cut"))
    y = y(1:numel (x));
  endif
endfunction

## y(n) += gain * y(n - lag), in blocks no longer than the shortest lag.
function y = fed_back (y, lags, gains)
  for first = 1:min (lags):numel (y)
    block = first:min (first + min (lags) - 1, numel (y));
    for k = 1:numel (lags)
      n = block(block > lags(k));
      y(n) += gains(k) * y(n - lags(k));
    endfor
  endfor
endfunction
