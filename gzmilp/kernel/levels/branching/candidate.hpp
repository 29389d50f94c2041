// What a branching rule proposes.
#pragma once

#include "../master.hpp"

namespace levels {

struct Candidate {
    Region region;
    double count;  // the solution's batches in the region, which is not a whole number
    double score;  // compares the candidates of one kind
    int kind;      // below KINDS; the worth of each family's kinds is learnt during the run

    static constexpr int KINDS = 8;

    static double fraction(double count) { return std::abs(count - std::round(count)); }
    Split split() const { return {std::make_shared<const Region>(region), static_cast<Int>(std::floor(count))}; }
};

}  // namespace levels
