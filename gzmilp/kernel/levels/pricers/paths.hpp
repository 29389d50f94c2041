// Prices a family whose partitions are the paths of a listed graph. A node is what is left, and an edge is a batch.
#pragma once

#include <functional>

#include "../pricer.hpp"

namespace levels {

class PathPricer : public Pricer {
  public:
    struct Edge {
        int rest, batch;
    };
    // Node 0 has nothing left, and the last node everything. Edges lead to lower nodes.
    struct Graph {
        std::vector<int> ends{0};  // node -> where its edges end
        std::vector<Edge> edges;
        std::vector<Arc> arcs;   // for each batch
        std::vector<int> names;  // for each batch, what `batch_of` knows it by
    };
    struct Source {
        const char* name;
        bool exact;
        std::function<Batch(int)> batch_of;
    };

    PathPricer(const Request& request, std::shared_ptr<const Source> from, Graph listed)
        : Pricer(request), source(std::move(from)), graph(std::move(listed)) {
        hold(sizeof(Edge) * graph.edges.capacity() + (sizeof(Arc) + 8) * graph.arcs.capacity() + 300);
    }

    const char* name() const override { return source->name; }
    bool exact() const override { return source->exact; }
    Int building_work() const override { return length(graph.edges) + 20 * length(graph.arcs); }

    Quote price(const Prices& prices, std::vector<Column>& found, Int& effort) const override {
        const auto [costs, best] = tabulate(prices, effort);
        const Quote quote{best.back(), length(graph.edges) / 2 + 4 * length(graph.arcs)};
        if (best.back() >= prices.duals.rows[index][0] - prices.noise()) return quote;
        Column column{index, {}, {{0, 1}}, {}, {}};
        for (int node = length(best) - 1; node;) {
            const Edge* edge = &graph.edges[graph.ends[node - 1]];
            while (costs[edge->batch] + best[edge->rest] != best[node]) ++edge;
            column.arcs.push_back(graph.arcs[edge->batch]);
            column.batches.push_back(source->batch_of(graph.names[edge->batch]));
            node = edge->rest;
        }
        effort += 150 * length(column.arcs);
        found.push_back(std::move(column));
        return quote;
    }

    PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const override {
        const auto [costs, best] = tabulate(prices, effort);
        const Int most = best.back() + margin;
        std::vector<Int> before(best.size(), HUGE_TIME);
        before.back() = 0;
        std::vector<std::pair<int, Edge>> kept;
        for (int node = length(best) - 1; node; --node)
            for (int k = graph.ends[node - 1]; before[node] < HUGE_TIME && k < graph.ends[node]; ++k) {
                const Edge edge = graph.edges[k];
                if (before[node] + costs[edge.batch] + best[edge.rest] > most) continue;
                before[edge.rest] = std::min(before[edge.rest], before[node] + costs[edge.batch]);
                kept.push_back({node, edge});
            }
        effort += 4 * length(kept);
        if (length(kept) >= WORTH_NARROWING * length(graph.edges)) return nullptr;

        Graph smaller;
        smaller.edges.reserve(kept.size());
        std::vector<int> nodes(best.size()), batches(costs.size(), -1);
        for (auto entry = kept.rbegin(); entry != kept.rend(); ++entry) {
            const auto [node, edge] = *entry;
            if (!nodes[node]) {
                nodes[node] = length(smaller.ends);
                smaller.ends.push_back(0);
            }
            if (batches[edge.batch] < 0) {
                batches[edge.batch] = length(smaller.arcs);
                smaller.arcs.push_back(graph.arcs[edge.batch]);
                smaller.names.push_back(graph.names[edge.batch]);
            }
            smaller.edges.push_back({nodes[edge.rest], batches[edge.batch]});
            smaller.ends.back() = length(smaller.edges);
        }
        effort += 4 * length(kept) + 300;
        return std::make_shared<PathPricer>(again(), source, std::move(smaller));
    }

    // The edges of a relaxed family are stretches.
    bool list(const Prices& prices, const Quote& quote, Int margin, Listing& listing) const override {
        Int unused = 0;
        if (const PricerRef smaller = narrowed(prices, margin, unused))
            return smaller->list(prices, quote, margin, listing);
        const Int cap = prices.cap;
        std::vector<bool> on_edge(graph.arcs.size());  // a batch above the size limit is on none
        for (const auto& edge : graph.edges) on_edge[edge.batch] = true;
        for (int batch = 0; exact() && batch < length(graph.arcs) && listing.has_room(); ++batch)
            if (on_edge[batch] && graph.arcs[batch].tall <= cap)
                listing.batches.push_back(source->batch_of(graph.names[batch]));
        for (int node = 1; !exact() && node < length(graph.ends); ++node)
            for (int k = graph.ends[node - 1]; k < graph.ends[node] && listing.has_room(); ++k)
                if (const Arc& arc = graph.arcs[graph.edges[k].batch]; arc.tall <= cap)
                    listing.stretches.push_back(
                        {index, graph.edges[k].rest, node + 1 < length(graph.ends) ? node : -1, arc.needs()});
        return listing.has_room();
    }

  private:
    const std::shared_ptr<const Source> source;
    const Graph graph;

    // The cost of each batch, and the least cost from each node.
    std::pair<std::vector<Int>, std::vector<Int>> tabulate(const Prices& prices, Int& effort) const {
        const Tariff tariff(family, index, prices);
        std::vector<Int> costs(graph.arcs.size()), best(graph.ends.size());
        for (int batch = 0; batch < length(costs); ++batch) costs[batch] = tariff(graph.arcs[batch]);
        for (int batch = 0; !prices.job_tolls[index].empty() && batch < length(costs); ++batch, effort += 80)
            if (costs[batch] < HUGE_TIME)
                costs[batch] += prices.job_toll(index, graph.arcs[batch], source->batch_of(graph.names[batch]).jobs);
        const Edge* edge = graph.edges.data();
        for (int node = 1; node < length(best); ++node) {
            Int least = HUGE_TIME;
            for (const Edge* end = graph.edges.data() + graph.ends[node]; edge < end; ++edge)
                least = std::min(least, costs[edge->batch] + best[edge->rest]);
            best[node] = finite(least);
        }
        effort += length(graph.edges) * 2 / 3 + 4 * length(costs) + 3 * length(best) + 80;
        return {std::move(costs), std::move(best)};
    }
};

}  // namespace levels
