// What the level bound asks about one family. A pricer never changes, so nodes and threads can share it.
#pragma once

#include <atomic>

#include "../availability.hpp"
#include "cover.hpp"
#include "prices.hpp"

namespace levels {

class Pricer;
using PricerRef = std::shared_ptr<const Pricer>;

// What a pricer is made for. It declines if it would take more than about `steps` to price once.
struct Request {
    const Problem& problem;
    int index;
    double steps;
    std::shared_ptr<std::atomic<Int>> bytes;  // held by all pricers of the run
    bool always_shares = false;               // rows of the master, however few its jobs are
};

// Batches for a MILP: real ones, and the stretches of relaxed families between two of their points.
struct Listing {
    struct Stretch {
        int family, first, last;  // 0 is the start of the family, and -1 its end
        Pair needs;
    };

    Int most;
    Schedule batches;
    std::vector<Stretch> stretches;

    bool has_room() const { return length(batches) + length(stretches) <= most; }
};

// A pricer's answer.
struct Quote {
    Wide cost;                            // that the family has at least; HUGE_TIME if it has no partition
    Int work = 0;                         // by which the checker's time is judged
    bool hasty = false;                   // whether more patience could raise it
    std::vector<Int> floor_and_prices{};  // under job prices: no batch costs less than its jobs' prices and the floor
};

class Pricer {
  public:
    Pricer(const Pricer&) = delete;
    virtual ~Pricer() { *bytes -= held; }

    // By which a certificate knows it.
    virtual const char* name() const = 0;
    // What the checker takes to build it, in the units of a quote's work.
    virtual Int building_work() const { return 0; }
    // The numbers from which the checker can build it again.
    virtual std::vector<Int> recipe() const { return {}; }
    // Whether every column is made of real batches, and these are enough to reach C*.
    virtual bool exact() const = 0;
    // Whether a column is a single batch, so that the master has a row, and a price, for each row of jobs.
    virtual bool has_job_prices() const { return false; }
    // Whether its columns lack real batches, so that `realise` has to search for some.
    virtual bool lacks_batches() const { return false; }
    // The family's rows in the master.
    virtual const Cover& cover() const {
        static const Cover whole;
        return whole;
    }
    // One that prices more jobs on their own: those of which the master has most wrongly taken these amounts, or all if
    // none are given. Null if that would change nothing.
    virtual PricerRef with_more_rows(const std::vector<double>& /* taken */) const { return nullptr; }
    // The most batches whose costs `price` adds up.
    virtual Int most_batches() const { return family.jobs; }

    // Also adds columns of negative reduced cost to `found`.
    virtual Quote price(const Prices& prices, std::vector<Column>& found, Int& effort) const = 0;

    // Looks for such columns more quickly, near those that the master uses. `turn` varies the looking.
    virtual void guess(const Prices&, const std::vector<const Column*>& /* used */, unsigned /* turn */,
                       std::vector<Column>& /* found */, Int& /* effort */) const {}

    // A pricer without the batches that would raise the bound by more than `margin`; null if few would go.
    virtual PricerRef narrowed(const Prices&, Int /* margin */, Int& /* effort */) const { return nullptr; }

    // One of its kind that understates cheap columns by at most about `tolerance`, or is as near to that as `steps` for
    // pricing allow. Null if this one does as well.
    virtual PricerRef finer(const Prices&, double /* tolerance */, double /* steps */, Int& /* effort */) const {
        return nullptr;
    }

    // About how much a `finer` pricer would add to the column's cost, in time.
    virtual double blur(const Column&, const Prices&, double /* peak_price */) const { return 0; }

    // Real batches as near to the column's batches as can be found quickly.
    virtual Schedule realise(const Column& column, Int& /* effort */) const { return column.batches; }

    // The columns that stand for a real partition of the family, if the pricer is exact.
    virtual std::vector<Column> columns(const Schedule& batches) const {
        Column column{index, {}, {{0, 1}}, batches, {}};
        for (const Batch& batch : batches) column.arcs.emplace_back(needs_of(problem, batch));
        return {column};
    }

    // Its own column nearest to one of the pricer that it is `finer` than.
    virtual Column adopted(const Column& column) const { return column; }

    // Adds every batch of a partition that costs at most `margin` more than the quote, and says whether it could.
    virtual bool list(const Prices&, const Quote&, Int margin, Listing&) const = 0;

  protected:
    const Problem& problem;
    const Family& family;
    const int index;

    explicit Pricer(const Request& request)
        : problem(request.problem),
          family(problem.families[request.index]),
          index(request.index),
          bytes(request.bytes) {}

    Request again() const { return {problem, index, 0, bytes}; }

    void hold(std::size_t size) {
        held = static_cast<Int>(size);
        *bytes += held;
    }

    static Int finite(Int cost) { return cost > HUGE_TIME / 2 ? HUGE_TIME : cost; }

  private:
    std::shared_ptr<std::atomic<Int>> bytes;
    Int held = 0;
};

}  // namespace levels
