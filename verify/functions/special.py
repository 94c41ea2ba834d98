"""Going: import these from `enclosing`."""

from emproof.verify.functions.enclosing import NAN as NAN
from emproof.verify.functions.enclosing import exact_integer as exact_integer
from emproof.verify.functions.enclosing import is_real as is_real
