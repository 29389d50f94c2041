// Branches on the peak: a window lets batches stand up to its top, but pays for the ramps only up to its bottom.
#pragma once

#include "../breaches.hpp"

namespace levels {

struct PeakSplit {
    double breach = 0;  // the most by which the solution breaks a level that its own batches stand above
    Split split;

    PeakSplit(const Node& node, const Solution& solution) {
        Int tallest = 0;
        for (const Master::Used& batch : solution.used)
            if (batch.share > node.least_fraction() / 10)
                tallest = std::max(tallest, std::min(batch.arc.tall, node.high));
        if (tallest <= node.low) return;
        split.at = (node.low + tallest) / 2;
        for (const Shortfall& ramp : solution.ramps) breach = std::max(breach, ramp.worst(node.low, tallest));
    }

    // About what the split adds to the bound.
    double gain() const { return HALVING_GAINS * breach; }
};

}  // namespace levels
