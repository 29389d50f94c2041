// Branches on the peak: a window lets batches stand up to its top, but pays for the ramps only up to its bottom.
#pragma once

#include "../master.hpp"

struct PeakSplit {
    double breach = 0;  // the most by which the solution breaks a level that its own batches stand above
    Split split;

    PeakSplit(const Node& node, const Master& master, const std::vector<Master::Used>& used) {
        Int tallest = 0;
        for (const Master::Used& batch : used)
            if (batch.share > 1e-4) tallest = std::max(tallest, std::min(batch.arc.tall, node.high));
        if (tallest <= node.low) return;
        split.at = (node.low + tallest) / 2;
        if (const auto breaches = master.breaches(used, tallest, 1e-4); !breaches.empty()) breach = breaches[0].amount;
    }
};
