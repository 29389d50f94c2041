// The nouns of the level bound (models/levels.md): batches as arcs, the master's columns, levels and branches.
#pragma once

#include <memory>

#include "tuning.hpp"

namespace levels {

// A batch on its ramp: it fits from slack `foot` on, and from there it would reach `top`.
struct Arc {
    int side;
    Int foot, top;
    Int tall;  // its larger need, which is `top` unless the other is below 0

    explicit Arc(const Pair& needs)
        : side(needs[0] > needs[1]),
          foot(std::max<Int>(0, needs[side])),
          top(foot + needs[1 - side] - needs[side]),
          tall(needs[1 - side]) {}

    // How much of its gain can lie below this height.
    Int credit(Int height) const { return std::clamp(height, foot, top) - foot; }
    Pair needs() const { return side ? Pair{tall, tall - top + foot} : Pair{tall - top + foot, tall}; }
    Int at(int end) const { return end ? top : foot; }
    bool operator==(const Arc& other) const { return side == other.side && foot == other.foot && top == other.top; }
};

// A partition of one family, or under job prices one batch.
struct Column {
    int family;
    std::vector<Arc> arcs;
    std::vector<Share> cover;  // its entries in the family's rows of the master
    Schedule batches;          // for each arc, unless the column comes from a chain
    std::vector<Int> cuts;     // from a chain: the summed a between which its batches lie, from the last down
};
using ColumnRef = std::shared_ptr<const Column>;

// The sum of `parts` level inequalities: that of the height, and those at steps of 2^shift below it.
struct Level {
    int side;
    Int height;
    int parts = 1, shift = 0;

    Int height_of(int part) const { return height - (Int{part} << shift); }

    // The sum over its heights of max(0, height - x).
    Int above(Int x) const {
        if (x >= height) return 0;
        const Int count = std::min<Int>(parts, ((height - x - 1) >> shift) + 1);
        return count * (height - x) - (count * (count - 1) / 2 << shift);
    }

    Int credit(const Arc& arc) const { return arc.side == side ? above(arc.foot) - above(arc.top) : 0; }
    double mean_height() const { return static_cast<double>(above(0)) / parts; }
};

// The batches of a family that stand on a ramp with their foot (end 0) or top (end 1) in a range, and hold some jobs.
struct Region {
    static constexpr int BOTH = 2;

    int family, side = BOTH, end = 0;
    Int least = 0, most = HUGE_TIME;
    std::vector<Share> jobs{};

    bool holds(int ramp, Int foot, Int top) const {
        const Int height = end ? top : foot;
        return side != 1 - ramp && least <= height && height <= most;
    }
    bool holds_all() const { return side == BOTH && least == 0 && most == HUGE_TIME && jobs.empty(); }
    bool holds(const Arc& arc) const { return holds(arc.side, arc.foot, arc.top); }

    bool is_within(const std::vector<Share>& batch) const {
        return std::all_of(jobs.begin(), jobs.end(), [&](const Share& wanted) {
            const auto enough = [&](const Share& share) {
                return share.row == wanted.row && share.count >= wanted.count;
            };
            return std::any_of(batch.begin(), batch.end(), enough);
        });
    }

    int count(const Column& column) const {
        int sum = 0;
        for (int k = 0; column.family == family && k < length(column.arcs); ++k)
            sum += holds(column.arcs[k]) && (jobs.empty() || is_within(column.batches[k].jobs));
        return sum;
    }
};

// sign * (the batches in the region - count) >= 0.
struct Branch {
    Region region;
    int sign;
    Int count;
};

// Cuts a node in two: at most `at` and more, of the batches in a region or, with no region, of the peak.
struct Split {
    std::shared_ptr<const Region> region;
    Int at = 0;

    Branch branch(bool above) const { return {*region, above ? 1 : -1, at + above}; }
};

}  // namespace levels
