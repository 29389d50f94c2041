// What the level bound asks about one family. A pricer never changes, so nodes and threads can share it.
#pragma once

#include <atomic>

#include "../availability.hpp"
#include "prices.hpp"

class Pricer;
using PricerRef = std::shared_ptr<const Pricer>;

// What a pricer is made for. It declines if it would take more than about `steps` to price once.
struct Request {
    const Problem& problem;
    int index;
    Int cap;
    double steps;
    bool checkable;                           // only a pricer that the checker can build again will do
    std::shared_ptr<std::atomic<Int>> bytes;  // held by all pricers of the run
};

// Batches for a MILP: real ones, and the stretches of relaxed families between two of their points.
struct Listing {
    struct Stretch {
        int family, first, last;  // 0 is the start of the family, and -1 its end
        Pair needs;
    };

    Int most;
    Plan lots;
    std::vector<Stretch> stretches;

    bool has_room() const { return length(lots) + length(stretches) <= most; }
};

class Pricer {
  public:
    enum Kind { SUBSETS, STRETCHES, CHAIN, JOBS };

    Pricer(const Pricer&) = delete;
    virtual ~Pricer() { *bytes -= held; }

    virtual Kind kind() const = 0;
    // For a chain, the width of its cells.
    virtual Int width() const { return 0; }
    // Whether every column is made of real batches, and these are enough to reach C*.
    virtual bool exact() const = 0;
    // The right-hand sides of the family's rows in the master.
    virtual std::vector<Int> demands() const { return {1}; }
    // The most batches whose costs `price` adds up.
    virtual Int most_batches() const { return family.jobs; }

    // Returns what the family costs at least, and adds columns of negative reduced cost to `found`.
    virtual Wide price(const Prices& prices, std::vector<Column>& found, Int& effort) const = 0;

    // Looks for such columns more quickly, near those that the master uses. `turn` varies the looking.
    virtual void guess(const Prices&, const std::vector<const Column*>& /* used */, unsigned /* turn */,
                       std::vector<Column>& /* found */, Int& /* effort */) const {}

    // A pricer without the batches that would raise the bound by more than `margin`; null if few would go.
    virtual PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const = 0;

    // Real lots as near to the column's batches as can be found quickly.
    virtual Plan realise(const Column& column, Int& /* effort */) const { return column.lots; }

    // The columns that stand for a real partition of the family.
    virtual std::vector<Column> columns(const Plan& lots) const {
        Column column{index, {}, {{0, 1}}, lots, {}};
        for (const Lot& lot : lots) column.arcs.emplace_back(needs_of(problem, lot));
        return {column};
    }

    // Adds every batch that a plan can still have, and says whether it could.
    virtual bool list(Int /* cap */, Listing&) const { return false; }

  protected:
    const Problem& problem;
    const Family& family;
    const int index;

    explicit Pricer(const Request& request)
        : problem(request.problem),
          family(problem.families[request.index]),
          index(request.index),
          bytes(request.bytes) {}

    Request again() const { return {problem, index, 0, 0, false, bytes}; }
    void hold(std::size_t size) { *bytes += held = static_cast<Int>(size); }
    static Int finite(Int cost) { return cost > HUGE_TIME / 2 ? HUGE_TIME : cost; }

    static constexpr double WORTH_NARROWING = 0.8;  // of the steps; a copy that keeps more only costs memory

  private:
    std::shared_ptr<std::atomic<Int>> bytes;
    Int held = 0;
};
