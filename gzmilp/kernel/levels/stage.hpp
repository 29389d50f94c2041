// One run of branch and price with fixed pricers: its nodes, the least bound first.
#pragma once

#include <list>
#include <optional>

#include "node.hpp"

class Stage {
  public:
    using Claim = std::list<Node>::iterator;

    const std::vector<PricerRef> pricers;
    const Int cap;                       // no peak is higher
    const std::shared_ptr<Logged> root;  // if a certificate is wanted
    std::vector<Node> aside;             // not refuted, and not to be split
    Int splits = 0;                      // of narrow windows
    bool branched = false;               // by a branching rule
    double gap = 0;                      // until then

    Stage(std::vector<PricerRef> given, Int low, Int high, std::vector<ColumnRef> columns, bool logs)
        : pricers(std::move(given)), cap(high), root(logs ? std::make_shared<Logged>() : nullptr) {
        if (root) root->high = high, root->bound = low > high ? HUGE_TIME : 0;
        Node node;
        node.low = low, node.high = high, node.pricers = pricers, node.step = root;
        node.basis = std::make_shared<const Basis>(Basis{{}, {}, {}, std::move(columns), 0});
        if (low <= high) add(std::move(node));
    }

    // Past a share of the memory, new nodes go on a stack, so that the search turns depth first and stops growing.
    void add(Node node, bool next = false) {
        constexpr std::size_t MOST_BYTES = 200'000'000;
        const std::size_t bytes =
            100 * node.basis->columns.size() + 16 * node.pricers.size() + 80 * node.branches.size() + 1000;
        if (next || bytes * open.size() > MOST_BYTES) return stack.push_back(std::move(node));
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

    bool waiting() const { return !open.empty() || !stack.empty(); }
    bool exhausted() const { return !waiting() && busy.empty(); }

    // A claimed node still counts towards the bound, until it is released.
    Claim claim() {
        if (stack.empty()) std::pop_heap(open.begin(), open.end(), later);
        return claim_last(stack.empty() ? open : stack);
    }
    void release(Claim claimed) { busy.erase(claimed); }

    // The waiting node with the highest window, if that reaches `high` and is wide.
    std::optional<Claim> claim_wide(Int high) {
        const auto wide = [&](const Node& node) { return node.high == high && !node.is_narrow(); };
        const auto found = std::find_if(open.begin(), open.end(), wide);
        if (found == open.end()) return std::nullopt;
        std::iter_swap(found, open.end() - 1);
        const Claim claimed = claim_last(open);
        std::make_heap(open.begin(), open.end(), later);
        return claimed;
    }

    Int bound() const { return std::min(least_bound(aside), working_bound()); }

    // The same, without the nodes set aside.
    Int working_bound() const {
        return std::min({open.empty() ? HUGE_TIME : open.front().bound, least_bound(stack), least_bound(busy)});
    }

    Int highest_peak() const {
        Int high = 0;
        for (const std::vector<Node>* nodes : {&open, &stack, &aside})
            for (const Node& node : *nodes) high = std::max(high, node.high);
        for (const Node& node : busy) high = std::max(high, node.high);
        return high;
    }

  private:
    std::vector<Node> open, stack;
    std::list<Node> busy;

    static bool later(const Node& p, const Node& q) {
        return std::pair(p.bound, p.value) > std::pair(q.bound, q.value);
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
