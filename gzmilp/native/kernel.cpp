// The C interface that gzmilp/native/__init__.py calls. Arguments and answers are flat lists of integers.
#include <map>

#include "anneal.hpp"
#include "knapsack.hpp"
#include "sweep.hpp"
#include "tree.hpp"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

// One problem and what is at work on it, for one thread at a time.
struct Session {
    Problem problem;
    std::optional<Annealer> annealer;
    std::optional<Tree> tree;
    std::vector<std::optional<SubsetPricer>> subsets;
    std::vector<std::optional<ChainPricer>> chains;
    std::map<int, KnapsackPricer> knapsacks;
    std::optional<Sweep> sweep;
    std::vector<Int> answer;

    explicit Session(Reader in) : problem(in) {}

    Int effort() const {
        Int sum = (annealer ? annealer->effort : 0) + (tree ? tree->effort() : 0) + (sweep ? sweep->effort : 0);
        for (int k = 0; k < length(subsets); ++k) sum += subsets[k] ? subsets[k]->effort : chains[k]->effort;
        for (const auto& [index, knapsack] : knapsacks) sum += knapsack.effort;
        return sum;
    }
};

// The answer is its length, the effort so far, and what `body` wrote; or null if memory ran out.
template <class Body>
const Int* answered(Session& session, Body body) {
    try {
        session.answer.assign(2, 0);
        body(session.answer);
        session.answer[0] = static_cast<Int>(session.answer.size()) - 2;
        session.answer[1] = session.effort();
        return session.answer.data();
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

#define CALL(name)                                                                              \
    static void name(Session& session, Reader in, std::vector<Int>& out);                       \
    EXPORT const Int* gz_##name(Session* session, const Int* data) {                            \
        return answered(*session, [&](std::vector<Int>& out) { name(*session, {data}, out); }); \
    }                                                                                           \
    static void name(Session& session, [[maybe_unused]] Reader in, [[maybe_unused]] std::vector<Int>& out)

EXPORT Session* gz_open(const Int* data) {
    try {
        return new Session(Reader{data});
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

EXPORT void gz_close(Session* session) { delete session; }

CALL(search_start) { session.annealer.emplace(session.problem, static_cast<std::uint64_t>(in.next())); }

CALL(search_adopt) { session.annealer->adopt(read_plan(in)); }

CALL(search_hint) { session.annealer->hint(read_plan(in)); }

CALL(search_run) {
    const Int budget = in.next(), goal = in.next();
    session.annealer->run(budget, goal);
    out.push_back(session.annealer->best_makespan);
}

CALL(search_best) { write_plan(session.annealer->best, out); }

CALL(tree_restart) {
    if (!session.tree) session.tree.emplace(session.problem);
    session.tree->restart(in.next());
}

CALL(tree_look_ahead) { session.tree->look_ahead(in.next()); }

CALL(tree_follow) { session.tree->follow(Guide(in, length(session.problem.families))); }

CALL(tree_run) {
    const Int target = in.next(), budget = in.next();
    out.push_back(session.tree->run(target, budget));
    if (out.back() == FOUND) write_plan(session.tree->plan(), out);
}

// Families of up to this many jobs are priced exactly.
CALL(pricing_start) {
    const Int most_jobs = in.next();
    for (int index = 0; index < length(session.problem.families); ++index) {
        session.subsets.emplace_back(), session.chains.emplace_back();
        if (session.problem.families[index].jobs <= most_jobs)
            session.subsets.back().emplace(session.problem.families[index]);
        else
            session.chains.back().emplace(session.problem, index);
    }
}

static void write_batch(const Session& session, int index, Pair work, Int relief, std::vector<Int>& out) {
    const Family& family = session.problem.families[index];
    out.insert(out.end(), {Int{index}, family.setup[0] + work[0], family.setup[1] + work[1]});
    for (int side : {0, 1}) out.push_back(std::max<Int>(0, family.head[side] + work[side] - relief));
}

// Each family's least cost, then (family, T1, T2, need1, need2) for each batch; nothing if a family does not fit.
CALL(pricing_cheapest) {
    const int stride = in.index();
    const Prices prices(in);
    std::vector<Int> costs, batches;
    for (int index = 0; index < length(session.subsets); ++index) {
        const Pattern pattern = session.subsets[index] ? session.subsets[index]->cheapest(prices)
                                                       : session.chains[index]->cheapest(prices, stride);
        if (pattern.cost >= HUGE_TIME) return;
        costs.push_back(pattern.cost);
        for (const Pair& work : pattern.batches) write_batch(session, index, work, pattern.relief, batches);
    }
    out.insert(out.end(), costs.begin(), costs.end());
    out.insert(out.end(), batches.begin(), batches.end());
}

// As above, with a price for each family and then for each row of the large ones. Each family's cost is followed by its
// fewest patterns. A batch starts with whether it starts a pattern, and ends with its count of each priced row.
CALL(pricing_by_jobs) {
    const int families = length(session.subsets), rows = in.index();
    const Int *family_prices = in.data, *row_prices = family_prices + families;
    const Prices prices(Reader{row_prices + rows});
    std::vector<Int> costs, batches;
    const auto write = [&](bool starts, int index, Pair work) {
        batches.push_back(starts);
        write_batch(session, index, work, 0, batches);
        return batches.insert(batches.end(), rows, 0);
    };
    for (int index = 0, first_row = 0; index < families; ++index) {
        const Family& family = session.problem.families[index];
        if (session.subsets[index]) {
            const Pattern pattern = session.subsets[index]->cheapest(prices);
            if (pattern.cost >= HUGE_TIME) return;
            costs.insert(costs.end(), {pattern.cost, 1});
            for (int k = 0; k < length(pattern.batches); ++k) write(k == 0, index, pattern.batches[k]);
            continue;
        }
        const std::vector<Int> own(row_prices + first_row, row_prices + first_row + length(family.rows));
        KnapsackPricer& pricer = session.knapsacks.try_emplace(index, family).first->second;
        const auto offer = pricer.cheapest(prices, own, family_prices[index]);
        if (offer.cost >= HUGE_TIME) return;
        costs.insert(costs.end(), {offer.cost, offer.fewest});
        for (const auto& batch : offer.batches)
            std::copy(batch.counts.begin(), batch.counts.end(), write(true, index, batch.work) + first_row);
        first_row += length(family.rows);
    }
    out.insert(out.end(), costs.begin(), costs.end());
    out.insert(out.end(), batches.begin(), batches.end());
}

// The batches that occur in a partition which costs at most `margin` more than its family's cheapest.
CALL(pricing_within) {
    const Int margin = in.next();
    const Prices prices(in);
    Plan lots;
    for (int index = 0; index < length(session.subsets); ++index)
        for (int set : session.subsets[index]->sets_within(prices, margin))
            lots.push_back({index, session.subsets[index]->jobs_of(set)});
    write_plan(lots, out);
}

CALL(sweep_start) {
    const Int target = in.next(), margin = in.next(), spent = session.sweep ? session.sweep->effort : 0;
    session.sweep.emplace(session.problem, session.subsets, Prices(in), target, margin);
    session.sweep->effort += spent;
}

CALL(sweep_run) {
    out.push_back(session.sweep->run(in.next()));
    if (out.back() != FOUND) return;
    Plan plan;
    for (const auto& [family, set] : session.sweep->chosen())
        plan.push_back({family, session.subsets[family]->jobs_of(set)});
    write_plan(plan, out);
}
