// Branches on which jobs a batch holds, once the numbers of batches are whole at every height.
#pragma once

#include "candidate.hpp"

namespace levels {

// For each fractional batch, the fewest of its jobs, the longest first, that a fractional number of the batches with
// its foot hold. A fractional batch that is in no other always gives a candidate.
inline std::vector<Candidate> job_candidates(const Problem& problem, const Node& node,
                                             const std::vector<Master::Used>& used) {
    std::vector<Candidate> found;
    for (const auto& [family, arc, batch, share] : used) {
        if (!node.pricers[family]->exact() || Candidate::fraction(share) < node.least_fraction()) continue;
        const std::vector<Row>& rows = problem.families[family].rows;
        std::vector<Share> jobs = batch->jobs;
        std::stable_sort(jobs.begin(), jobs.end(),
                         [&](auto& p, auto& q) { return rows[p.row].time[0] > rows[q.row].time[0]; });
        Region region{family, arc.side, 0, arc.foot, arc.foot};
        for (const Share& job : jobs) {
            region.jobs.push_back(job);
            double count = 0;
            for (const Master::Used& other : used)
                if (other.family == family && region.holds(other.arc) && region.is_within(other.batch->jobs))
                    count += other.share;
            if (Candidate::fraction(count) < node.least_fraction()) continue;
            found.push_back({region, count, Candidate::fraction(count) / length(region.jobs), 5});
            break;
        }
    }
    return found;
}

}  // namespace levels
