// The library that the package loads: the calls of each method.
#include "guided/calls.hpp"
#include "levels/calls.hpp"
#include "runtime.hpp"
#include "search/calls.hpp"
#include "states/calls.hpp"
#include "tree/calls.hpp"

EXPORT void gz_close(Session* session) { delete session; }

EXPORT const Int* gz_reserve(Session* session, const Int* data) {
    return answered(*session, [&] { session->answer.data.reserve(data[0]); });
}
