// Branches on the number of a family's batches: all of them, or those with a foot or top up to some height of a ramp.
#pragma once

#include "candidate.hpp"

namespace levels {

// Walks up one family's ramp. Each stretch over which the count lies between two whole numbers gives one candidate,
// whose score is the area of the fraction over that stretch.
inline void count_along(const std::vector<std::pair<Int, double>>& batches, const Region& ramp, const Node& node,
                        std::vector<Candidate>& found) {
    Candidate best{ramp, 0, 0, 1 + 2 * ramp.side + ramp.end};
    double count = 0, whole = 0, area = 0, merit = 0;
    const auto close = [&] {
        best.score = area * (ramp.end ? TOPS_COUNT : 1);
        if (area > 0) found.push_back(best);
        area = 0;
        merit = 0;
    };
    for (int k = 0; k < length(batches); ++k) {
        const bool last = k + 1 == length(batches);
        const Int height = batches[k].first, next = last ? std::max(height, node.high) + 1 : batches[k + 1].first;
        count += batches[k].second;
        if (std::floor(count + node.least_fraction()) != whole) close();
        whole = std::floor(count + node.least_fraction());
        const double fraction = Candidate::fraction(count), width = static_cast<double>(next - height);
        if (next == height || fraction < node.least_fraction()) continue;
        area += fraction * width;
        const double own = fraction * std::sqrt(std::sqrt(width));
        if (own <= merit) continue;
        merit = own;
        best.count = count;
        best.region.most = last ? HUGE_TIME : (height + next - 1) / 2;
    }
    close();
}

inline std::vector<Candidate> count_candidates(const Problem& problem, const Node& node,
                                               const std::vector<Master::Used>& used) {
    std::vector<std::vector<const Master::Used*>> families(problem.families.size());
    for (const Master::Used& batch : used) families[batch.family].push_back(&batch);
    std::vector<Candidate> found;
    std::vector<std::pair<Int, double>> batches;
    for (int family = 0; family < length(families); ++family) {
        double total = 0;
        for (const auto* batch : families[family]) total += batch->share;
        if (const double fraction = Candidate::fraction(total); fraction >= node.least_fraction())
            found.push_back({Region{family}, total, TOTAL_FIRST * fraction * static_cast<double>(node.high + 1), 0});
        for (int side : {0, 1})
            for (int end : {0, 1}) {
                batches.clear();
                for (const auto* batch : families[family])
                    if (batch->arc.side == side) batches.push_back({batch->arc.at(end), batch->share});
                std::sort(batches.begin(), batches.end());
                count_along(batches, Region{family, side, end}, node, found);
            }
    }
    return found;
}

}  // namespace levels
