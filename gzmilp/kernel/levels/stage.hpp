// One run of branch and price with fixed pricers: its nodes, the least bound first.
#pragma once

#include <list>
#include <optional>
#include <tuple>
#include <utility>

#include "windows.hpp"

namespace levels {

class Stage {
  public:
    using Claim = std::list<Node>::iterator;

    const std::vector<PricerRef> pricers;
    const std::shared_ptr<Logged> root;  // if a certificate is wanted
    std::vector<Node> aside;             // not refuted, and not to be split
    Windows windows;
    Int effort = 0, nodes = 0;
    Int proof_work = 0;   // for the checker, if a certificate is wanted
    Int next_review = 0;  // in its effort

    // The root is split at once into a node for each seed. They come by rising peak.
    Stage(std::vector<PricerRef> given, Node node, const std::vector<Seed>& seeds, bool logs)
        : pricers(std::move(given)), root(logs ? std::make_shared<Logged>() : nullptr) {
        for (const PricerRef& pricer : pricers) proof_work += pricer->building_work();
        node.pricers = pricers;
        node.step = root;
        for (const Seed& seed : seeds) {
            if (seed.low > node.high) break;
            if (seed.low > node.low) {
                const Split split{nullptr, seed.low - 1};
                Node below = node.child(split, false);
                Node above = node.child(split, true);
                if (node.step) {
                    node.step->split = split;
                    node.step->children = {below.step, above.step};
                }
                add(std::move(below));
                node = std::move(above);
            }
            node.basis = seed.basis;
            node.bands = seed.bands;
        }
        if (node.low <= node.high)
            add(std::move(node));
        else if (root)
            root->bound = HUGE_TIME;
    }

    // Past a share of the memory, new nodes go on a stack, so that the search turns depth first and stops growing.
    void add(Node node, bool next = false) {
        const std::size_t bytes =
            100 * node.basis->columns.size() + 16 * node.pricers.size() + 80 * node.branches.size() + 1000;
        if (next || bytes * open.size() > MOST_NODE_BYTES) return stack.push_back(std::move(node));
        open.push_back(std::move(node));
        std::push_heap(open.begin(), open.end(), later);
    }

    // Forgets the nodes that cannot beat `upper`.
    void prune(Int upper) {
        for (std::vector<Node>* nodes : {&open, &stack, &aside})
            nodes->erase(
                std::remove_if(nodes->begin(), nodes->end(), [&](const Node& node) { return node.bound >= upper; }),
                nodes->end());
        std::make_heap(open.begin(), open.end(), later);
    }

    // The nodes set aside get another review, at which more can be afforded.
    void recall() {
        for (Node& node : std::exchange(aside, {})) add(std::move(node));
    }

    // Its bound has come this far, before it is rounded up.
    void note(double value) {
        if (history.empty() || effort > history.back().effort * 9 / 8) history.push_back({effort, value});
    }

    // By how much that has lately risen each time that its effort doubled.
    double progress(double value) const {
        const auto early = [&](const Mark& mark) { return 5 * mark.effort <= 2 * effort; };
        const auto mark = std::find_if(history.rbegin(), history.rend(), early);
        if (mark == history.rend()) return 1e300;
        return (value - mark->value) /
               std::log2(static_cast<double>(effort + 2) / static_cast<double>(mark->effort + 1));
    }

    // The range of the peaks of the nodes that have no more than this value.
    Pair peaks_within(double most) const {
        Int low = HUGE_TIME;
        Int high = 0;
        const auto cover = [&](const Node& node) {
            if (node.value > most) return;
            low = std::min(low, node.low);
            high = std::max(high, node.high);
        };
        for (const std::vector<Node>* nodes : {&open, &stack, &aside})
            std::for_each(nodes->begin(), nodes->end(), cover);
        std::for_each(busy.begin(), busy.end(), cover);
        return {low, high};
    }

    bool waiting() const { return !open.empty() || !stack.empty(); }
    bool exhausted() const { return !waiting() && busy.empty(); }

    // A claimed node still counts towards the bound, until it is released.
    Claim claim() {
        if (stack.empty()) std::pop_heap(open.begin(), open.end(), later);
        return claim_last(stack.empty() ? open : stack);
    }
    void release(Claim claimed) { busy.erase(claimed); }

    Int bound() const {
        const Int waiting = std::min(open.empty() ? HUGE_TIME : open.front().bound, least_bound(stack));
        return std::min({waiting, least_bound(busy), least_bound(aside)});
    }

  private:
    struct Mark {
        Int effort;
        double value;
    };

    std::vector<Mark> history;
    std::vector<Node> open, stack;
    std::list<Node> busy;

    static bool later(const Node& p, const Node& q) {
        return std::tuple(p.bound, p.value, -length(p.branches)) > std::tuple(q.bound, q.value, -length(q.branches));
    }

    template <class Nodes>
    static Int least_bound(const Nodes& nodes) {
        Int least = HUGE_TIME;
        for (const Node& node : nodes) least = std::min(least, node.bound);
        return least;
    }

    Claim claim_last(std::vector<Node>& nodes) {
        const Claim claimed = busy.insert(busy.end(), std::move(nodes.back()));
        nodes.pop_back();
        return claimed;
    }
};

}  // namespace levels
