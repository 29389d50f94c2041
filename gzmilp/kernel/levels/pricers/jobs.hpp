// A large family whose columns are single batches, with a row in the master for each of its rows of jobs
// (models/levels.md, "Job prices").
#pragma once

#include "../pricer.hpp"

class JobPricer : public Pricer {
  public:
    // A knapsack table with only the cells that subsets reach. Each piece of a row leads from cells to higher cells.
    struct Table {
        std::vector<Share> pieces;
        std::vector<std::vector<std::pair<int, int>>> moves;  // for each piece (from, to), by falling `to`
        std::vector<Pair> needs;                              // of each cell; cell 0 has no work
        std::vector<int> ends;                                // the cells that may be a batch
        Int size = 0;
    };
    using TableRef = std::shared_ptr<const Table>;

    static PricerRef make(const Request& request, Int& effort) {
        constexpr double MOST_MOVES = 8e6;  // 64 MB, and 10 ms to price once
        if (request.problem.items) return nullptr;
        const Family& family = request.problem.families[request.index];
        const TableRef table = list(family, request.cap, std::min(MOST_MOVES, request.steps), effort);
        return table ? std::make_shared<JobPricer>(request, table, table) : nullptr;
    }

    JobPricer(const Request& request, TableRef all, TableRef allowed)
        : Pricer(request), whole(std::move(all)), table(std::move(allowed)) {
        hold(12 * table->size + 24 * table->needs.size() + 40 * table->pieces.size());
    }

    Kind kind() const override { return JOBS; }
    bool exact() const override { return true; }
    Int most_batches() const override { return 1; }

    std::vector<Int> demands() const override {
        std::vector<Int> counts;
        for (const Row& row : family.rows) counts.push_back(row.count);
        return counts;
    }

    std::vector<Column> columns(const Plan& lots) const override {
        std::vector<Column> made;
        for (const Lot& lot : lots) made.push_back({index, {Arc(needs_of(problem, lot))}, lot.jobs, {lot}, {}});
        return made;
    }

    // The rows that job tolls ask about stay out of the knapsack, and each choice of their counts is tried on top.
    Wide price(const Prices& prices, std::vector<Column>& found, Int& effort) const override {
        constexpr int BANDS = 12;  // the best batch of each band of each ramp is offered
        struct Offer {
            Int reduced = 0;
            int cell = 0;
            std::vector<Share> apart;
        };
        const std::vector<Int>& earns = prices.duals.rows[index];
        std::vector<Share> apart;
        std::vector<char> is_apart(earns.size());
        for (const auto& toll : prices.job_tolls[index])
            for (const Share& share : toll.region.jobs)
                if (!is_apart[share.row]) is_apart[share.row] = true, apart.push_back({share.row, 0});
        const Table& cells = apart.empty() ? *table : *whole;

        std::vector<char> taken(cells.size);
        const std::vector<Int> earned =
            fill(cells, earns, is_apart, [mark = taken.data()](Int, bool better) mutable { *mark++ = better; });
        const Tariff tariff(family, index, prices, length(cells.ends));
        effort += tariff.effort + cells.size + 2 * length(earned) + 500;
        std::vector<Offer> offers(2 * BANDS);
        const double band = BANDS / (static_cast<double>(prices.cap) + 1);
        Int least = 0;
        do {
            const Pair work = problem.work({index, apart});
            const bool any = std::any_of(apart.begin(), apart.end(), [](const Share& share) { return share.count; });
            Int extra = 0;
            for (const Share& share : apart) extra += share.count * earns[share.row];
            for (int k = any ? -1 : 0; k < length(cells.ends); ++k) {
                const int cell = k < 0 ? 0 : cells.ends[k];
                const Pair needs{cells.needs[cell][0] + work[0], cells.needs[cell][1] + work[1]};
                if (earned[cell] < -HUGE_TIME / 2) continue;
                Int reduced = tariff(needs[0], needs[1]) - earned[cell] - extra;
                if (!apart.empty()) reduced += prices.job_toll(index, Arc(needs), apart);
                if (reduced >= 0) continue;
                const Arc arc(needs);
                Offer& offer = offers[arc.side * BANDS +
                                      std::min(BANDS - 1, static_cast<int>(static_cast<double>(arc.foot) * band))];
                if (reduced < offer.reduced) offer = {reduced, cell, apart};
                least = std::min(least, reduced);
            }
            effort += length(cells.ends) * (tariff.rate() + 1 + 10 * length(apart));
        } while (advance(apart));

        for (const Offer& offer : offers) {
            if (offer.reduced >= -prices.noise()) continue;
            std::vector<Int> counts = trace(cells, taken, offer.cell);
            for (const Share& share : offer.apart) counts[share.row] = share.count;
            found.push_back(batch_column(counts));
            effort += 40 * length(counts);
        }
        Wide sum = Wide{least} * family.jobs;
        for (int row = 0; row < length(earns); ++row) sum += Wide{earns[row]} * family.rows[row].count;
        return sum;
    }

    // Steepest descent from batches in use, by adding, dropping or exchanging one job.
    void guess(const Prices& prices, const std::vector<const Column*>& used, unsigned turn, std::vector<Column>& found,
               Int& effort) const override {
        constexpr int ENOUGH = 8;
        const Int rows = length(family.rows);
        if (table->size < 100 * rows * rows || !prices.job_tolls[index].empty()) return;
        const Tariff tariff(family, index, prices, 10 * rows * rows);
        effort += tariff.effort;
        std::vector<std::vector<Int>> good;
        for (int k = 0; k < length(used) && length(good) < ENOUGH; ++k) {
            std::vector<Int> counts(rows);
            for (const Share& share : used[(k + ENOUGH * turn) % used.size()]->cover) counts[share.row] = share.count;
            const Int reduced = descend(tariff, prices.duals.rows[index], counts, effort);
            if (reduced < -prices.weight / 300 && std::find(good.begin(), good.end(), counts) == good.end())
                good.push_back(counts);
        }
        for (const auto& counts : good) found.push_back(batch_column(counts));
    }

    PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const override {
        if (!prices.job_tolls[index].empty()) return nullptr;
        const std::vector<Int>& earns = prices.duals.rows[index];
        std::vector<Int> arriving(table->size), after(table->needs.size(), HUGE_TIME);
        const std::vector<Int> earned = fill(*table, earns, std::vector<char>(earns.size()),
                                             [at = arriving.data()](Int value, bool) mutable { *at++ = value; });
        const Tariff tariff(family, index, prices, length(table->ends));
        effort += tariff.effort + 3 * table->size + length(table->ends) * (tariff.rate() + 3);
        Table smaller{table->pieces, {}, {}, {}, 0};
        for (int cell : table->ends) {
            const Int cost = tariff(table->needs[cell][0], table->needs[cell][1]);
            if (cost - earned[cell] <= margin) after[cell] = cost, smaller.ends.push_back(cell);
        }
        if (length(smaller.ends) > WORTH_NARROWING * WORTH_NARROWING * length(table->ends)) return nullptr;

        smaller.moves.resize(table->pieces.size());
        auto value = arriving.rbegin();
        for (int k = length(table->pieces) - 1; k >= 0; --k) {
            const Int earning = earns[table->pieces[k].row] * table->pieces[k].count;
            for (auto move = table->moves[k].rbegin(); move != table->moves[k].rend(); ++move) {
                if (after[move->second] - *value++ > margin) continue;
                after[move->first] = std::min(after[move->first], after[move->second] - earning);
                smaller.moves[k].push_back(*move);
            }
            std::reverse(smaller.moves[k].begin(), smaller.moves[k].end());
        }
        std::vector<int> places(after.size());
        for (int cell = 0; cell < length(after); ++cell)
            if (!cell || after[cell] < HUGE_TIME)
                places[cell] = length(smaller.needs), smaller.needs.push_back(table->needs[cell]);
        renumber(smaller, places);
        effort += table->size + 6 * smaller.size;
        return std::make_shared<JobPricer>(again(), whole, std::make_shared<const Table>(std::move(smaller)));
    }

  private:
    const TableRef whole, table;

    // Null if there would be more than `most` moves.
    static TableRef list(const Family& family, Int cap, double most, Int& effort) {
        Table table;
        for (int row = 0; row < length(family.rows); ++row)
            for (Int left = family.rows[row].count, size = 1; left; left -= size, size = std::min(2 * size, left))
                table.pieces.push_back({row, size});
        const auto take = [&](const Share& piece) { return piece.count * family.rows[piece.row].time[0]; };
        std::stable_sort(table.pieces.begin(), table.pieces.end(), [&](auto& p, auto& q) { return take(p) > take(q); });

        std::vector<std::pair<Pair, int>> cells{{family.head, 0}}, merged;  // by rising needs, with their first numbers
        for (const Share& piece : table.pieces) {
            const Pair& time = family.rows[piece.row].time;
            auto& moves = table.moves.emplace_back();
            auto staying = cells.begin();
            int count = length(cells);
            merged.clear();
            for (const auto& [needs, from] : cells) {
                const Pair next{needs[0] + piece.count * time[0], needs[1] + piece.count * time[1]};
                if (std::max(next[0], next[1]) > cap) continue;
                while (staying != cells.end() && staying->first < next) merged.push_back(*staying++);
                merged.push_back(staying != cells.end() && staying->first == next ? *staying++
                                                                                  : std::pair{next, count++});
                moves.push_back({from, merged.back().second});
            }
            merged.insert(merged.end(), staying, cells.end());
            cells.swap(merged);
            std::reverse(moves.begin(), moves.end());
            effort += 12 * length(cells);
            if (static_cast<double>(table.size += length(moves)) > most || length(cells) > most / 5) return nullptr;
        }
        // Cell 0 stands for the empty set too. As a batch that only relaxes the bound, so it is let in if it must be.
        const bool has_blank =
            std::any_of(family.rows.begin(), family.rows.end(), [](const Row& row) { return row.time == Pair{}; });
        std::vector<int> places(cells.size());
        for (const auto& [needs, number] : cells) {
            places[number] = length(table.needs), table.needs.push_back(needs);
            if (number || has_blank) table.ends.push_back(number);
        }
        renumber(table, places);
        return std::make_shared<const Table>(std::move(table));
    }

    static void renumber(Table& cells, const std::vector<int>& places) {
        cells.size = 0;
        for (int& cell : cells.ends) cell = places[cell];
        for (auto& moves : cells.moves) {
            for (auto& [from, to] : moves) from = places[from], to = places[to];
            cells.size += length(moves);
        }
    }

    // The most that a subset in each cell earns. `note` hears of each move what it earns and whether that is better.
    template <class Note>
    static std::vector<Int> fill(const Table& cells, const std::vector<Int>& earns, const std::vector<char>& skipped,
                                 Note note) {
        std::vector<Int> earned(cells.needs.size(), -HUGE_TIME);
        Int* most = earned.data();
        most[0] = 0;
        for (int k = 0; k < length(cells.pieces); ++k) {
            const auto [row, count] = cells.pieces[k];
            const Int earning = skipped[row] ? -2 * HUGE_TIME : earns[row] * count;
            for (const auto& move : cells.moves[k]) {
                const int to = move.second;
                const Int value = most[move.first] + earning, old = most[to];
                most[to] = std::max(value, old);
                note(value, value > old);
            }
        }
        return earned;
    }

    std::vector<Int> trace(const Table& cells, const std::vector<char>& taken, int cell) const {
        std::vector<Int> counts(family.rows.size());
        Int first = cells.size;
        for (int k = length(cells.pieces) - 1; k >= 0; --k) {
            const auto& moves = cells.moves[k];
            first -= length(moves);
            const auto move =
                std::partition_point(moves.begin(), moves.end(), [&](auto& m) { return m.second > cell; });
            if (move != moves.end() && move->second == cell && taken[first + (move - moves.begin())])
                counts[cells.pieces[k].row] += cells.pieces[k].count, cell = move->first;
        }
        return counts;
    }

    // The next choice of counts, or false after the last.
    bool advance(std::vector<Share>& shares) const {
        for (Share& share : shares) {
            if (++share.count <= family.rows[share.row].count) return true;
            share.count = 0;
        }
        return false;
    }

    Column batch_column(const std::vector<Int>& counts) const { return columns({lot_from(index, counts)})[0]; }

    // Changes the counts, and returns their reduced cost.
    Int descend(const Tariff& tariff, const std::vector<Int>& earns, std::vector<Int>& counts, Int& effort) const {
        constexpr int MOST_STEPS = 6;
        struct Job {
            Pair time;
            Int earning;
            int row;
        };
        Int current = HUGE_TIME / 2;
        std::vector<Job> inside, outside;
        for (int step = 0; step < MOST_STEPS; ++step) {
            Pair needs = family.head;
            Int earned = 0;
            inside = outside = {{Pair{}, 0, -1}};
            for (int row = 0; row < length(counts); ++row) {
                const Job job{family.rows[row].time, earns[row], row};
                if (counts[row]) inside.push_back(job);
                if (counts[row] < family.rows[row].count) outside.push_back(job);
                for (int machine : {0, 1}) needs[machine] += counts[row] * job.time[machine];
                earned += counts[row] * job.earning;
            }
            int dropped = -1, added = -1;
            for (const Job& out : inside)
                for (const Job& in : outside) {
                    const Pair next{needs[0] - out.time[0] + in.time[0], needs[1] - out.time[1] + in.time[1]};
                    const Int reduced = tariff(next[0], next[1]) - earned + out.earning - in.earning;
                    if (reduced < current && in.row != out.row && next != family.head)
                        current = reduced, dropped = out.row, added = in.row;
                }
            effort += length(inside) * length(outside) * (tariff.rate() + 1) + 10 * length(counts);
            if (dropped == added) break;
            if (dropped >= 0) --counts[dropped];
            if (added >= 0) ++counts[added];
        }
        return current;
    }
};
