## Does this student have the habit or make the slip, in that variant if one is given?
function yes = does (p, name, variant)
  yes = isfield (p.choices, name) && (nargin < 3 || strcmp (p.choices.(name), variant));
endfunction
