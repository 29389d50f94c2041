// Under item availability, a family's batches as stretches of its rows in Johnson order (models/items.md).
#pragma once

#include "paths.hpp"

namespace levels {

// Exact with detached setups. With attached ones it is a relaxation, in which every setup waits for the shortest job.
inline PricerRef stretch_pricer(const Request& request, Int& effort) {
    const Family& family = request.problem.families[request.index];
    const int rows = length(family.rows);
    if (!request.problem.items || rows * (rows + 1.0) / 2 > std::min(MOST_STRETCH_EDGES, request.steps / 16))
        return nullptr;

    const Int least_need = request.problem.detached ? -HUGE_TIME : family.setup[0] + family.shortest[0];
    PathPricer::Graph graph;
    for (int end = 1; end <= rows; ++end) {
        Run jobs;
        for (int first = end - 1; first >= 0; --first) {
            jobs = Run::of(family.rows[first].time, family.rows[first].count).then(jobs);
            graph.edges.push_back({first, length(graph.arcs)});
            graph.arcs.emplace_back(needs_with(family, jobs, std::max(least_need, jobs.lead - family.setup_gain(0))));
            graph.names.push_back(first * (rows + 1) + end);
        }
        graph.ends.push_back(length(graph.edges));
    }
    effort += 20 * length(graph.edges);
    const auto batch_of = [&family, rows, index = request.index](int name) {
        Batch batch{index, {}};
        for (int row = name / (rows + 1); row < name % (rows + 1); ++row)
            batch.jobs.push_back({row, family.rows[row].count});
        return batch;
    };
    const PathPricer::Source source{"stretches", request.problem.detached || rows == 1, batch_of};
    return std::make_shared<PathPricer>(request, std::make_shared<const PathPricer::Source>(source), std::move(graph));
}

}  // namespace levels
