// A small family, over all its partitions (models/levels.md, "Subsets").
#pragma once

#include "../../subsets.hpp"
#include "paths.hpp"

namespace levels {

inline bool has_few_subsets(const Request& request) {
    const Family& family = request.problem.families[request.index];
    const double edges = Subsets::pairs(family) / (length(family.rows) > 1 ? 6 : 1);
    return edges <= std::min(MOST_SUBSET_EDGES, request.steps / 8);  // unlike a chain's, its steps take memory
}

// Each batch takes a job of the first row that is left, so a partition is not listed in all its orders.
inline PricerRef subset_pricer(const Request& request, Int& effort) {
    if (!has_few_subsets(request)) return nullptr;
    const Family& family = request.problem.families[request.index];
    const auto subsets = std::make_shared<const Subsets>(request.problem, request.index);
    PathPricer::Graph graph;
    for (int set = 1; set <= subsets->whole(); ++set) {
        graph.arcs.emplace_back(subsets->needs[set]);
        graph.names.push_back(set);
    }
    std::vector<int> parts;
    for (int set = 1; set <= subsets->whole(); ++set) {
        const Int first_row = family.rows[0].count + 1;
        if (set == subsets->whole() || set % first_row < first_row - 1) {  // no path leads to the other sets
            subsets->parts(set, true, parts);
            for (int part : parts) graph.edges.push_back({set - part, part - 1});
        }
        graph.ends.push_back(length(graph.edges));
    }
    effort += 3 * length(graph.edges) + 200 * length(graph.ends);
    const PathPricer::Source source{"subsets", true, [subsets](int set) { return subsets->batch(set); }};
    return std::make_shared<PathPricer>(request, std::make_shared<const PathPricer::Source>(source), std::move(graph));
}

}  // namespace levels
