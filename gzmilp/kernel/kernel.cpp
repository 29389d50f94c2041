// The library that the package loads: the calls of each method.
#include "levels/calls.hpp"
#include "search/calls.hpp"
#include "states/calls.hpp"
#include "tree/calls.hpp"

EXPORT void gz_close(Session* session) { delete session; }
