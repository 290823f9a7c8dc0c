## The text after the `=` of a habit or slip.
function text = choice (p, name)
  text = p.choices.(name);
endfunction
