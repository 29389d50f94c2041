// Turns an order of families into batches, by filling each one up to the slack that stands before it
// (models/search.md, "Orders").
#pragma once

#include "../availability.hpp"
#include "stock.hpp"

namespace search {

// For each ramp, the families of its extra batches from the lowest up. Each family's main batch takes what these leave,
// and stands wherever it first fits.
struct Sequence {
    struct Entry {
        int family;
        bool brimful = true;
        int lead = -1;
    };

    std::array<std::vector<Entry>, 2> ramps;

    int size() const { return length(ramps[0]) + length(ramps[1]); }
};

class Decoder {
  public:
    Int effort = 0;

    explicit Decoder(const Problem& given) : problem(given), parts(given.families.size()) {
        for (int index = 0; index < length(problem.families); ++index) {
            const Family& family = problem.families[index];
            stocks.emplace_back(family);
            const Main whole = main_batch(index, {});
            wholes[whole.side].push_back(whole);
            effort += 100 * length(family.rows);
        }
        for (std::vector<Main>& ramp : wholes) std::stable_sort(ramp.rbegin(), ramp.rend(), later);
    }

    // The order of a schedule's batches. The one with the highest foot is its family's main batch.
    Sequence sequence_of(const Schedule& schedule) {
        std::vector<Main> mains;
        std::vector<int> left(problem.families.size());
        for (const Batch& batch : schedule) {
            const Pair needs = needs_of(problem, batch);
            const int side = needs[0] > needs[1];
            mains.push_back({static_cast<double>(needs[side]), 0, batch.family, side});
            ++left[batch.family];
            effort += 50 + length(batch.jobs);
        }
        std::stable_sort(mains.rbegin(), mains.rend(), later);
        Sequence sequence;
        for (const Main& batch : mains)
            if (--left[batch.family]) sequence.ramps[batch.side].push_back({batch.family});
        return sequence;
    }

    // By how much the batches lack slack in all, for this makespan; or anything above `cutoff` if it is that much.
    double shortfall(const Sequence& sequence, Int makespan, Filling filling, double cutoff = 1e300) {
        return decode(sequence, makespan, filling, cutoff, nullptr);
    }

    // The batches themselves. With no shortfall they meet the makespan.
    Schedule schedule(const Sequence& sequence, Int makespan, Filling filling) {
        Schedule batches;
        decode(sequence, makespan, filling, 1e300, &batches);
        for (int index = 0; index < length(stocks); ++index) {
            if (!parts[index].split) stocks[index].restock();
            Batch rest = batch_from(index, stocks[index].rest());
            effort += 50 + 2 * length(problem.families[index].rows);
            if (!rest.jobs.empty()) batches.push_back(std::move(rest));
        }
        return batches;
    }

  private:
    // A lack low on a ramp costs more than one at the peak, since all that follows builds on it.
    static constexpr double LACK_AT_START = 1000, LACK_ON_RAMP = 10;
    static constexpr double TOO_MANY = 1e200;  // batches of a family

    struct Main {
        double need, gain;
        int family, side;
    };
    // How far a family has come.
    struct Part {
        bool split = false;
        int entries = 0;  // that are still to be filled
        Amounts taken{};
    };

    const Problem& problem;
    std::vector<Stock> stocks;
    std::array<std::vector<Main>, 2> wholes;  // the families as one batch, by rising need

    std::vector<Part> parts;
    std::vector<int> split_families;
    std::array<std::vector<Main>, 2> waiting;  // a heap of the split families' main batches
    std::array<int, 2> next_whole{};
    Amounts slack{};

    static bool later(const Main& p, const Main& q) { return p.need > q.need; }

    Main main_batch(int index, const Amounts& taken) const {
        const Family& family = problem.families[index];
        const Pair whole = family.batch_needs(family.total);
        const Amounts needs{static_cast<double>(whole[0]) - taken[0], static_cast<double>(whole[1]) - taken[1]};
        const int side = needs[0] > needs[1];
        return {needs[side], needs[1 - side] - needs[side], index, side};
    }

    // Pays for the extra setups, and returns what the ramps lack for them.
    double begin(const Sequence& sequence, Int makespan) {
        for (int index : split_families) parts[index] = {};
        split_families.clear();
        double lack = 0;
        Pair start{makespan - problem.load[1], makespan - problem.load[0]};
        for (const auto& ramp : sequence.ramps)
            for (const Sequence::Entry& entry : ramp) {
                const Family& family = problem.families[entry.family];
                start[0] -= family.setup[1];
                start[1] -= family.setup[0];
                Part& part = parts[entry.family];
                ++part.entries;
                if (part.entries >= family.max_batches) lack = TOO_MANY;
                if (part.split) continue;
                part.split = true;
                split_families.push_back(entry.family);
                stocks[entry.family].restock();
                effort += 8 + length(family.rows) / 8;
            }
        for (int side : {0, 1}) {
            slack[side] = static_cast<double>(start[side]);
            lack += LACK_AT_START * std::max(0.0, -slack[side]);
            waiting[side].clear();
            next_whole[side] = 0;
        }
        return lack;
    }

    // The main batch of least need that does not stand on the ramp yet, or null.
    const Main* next_main(int side) {
        const std::vector<Main>& ramp = wholes[side];
        int& next = next_whole[side];
        while (next < length(ramp) && parts[ramp[next].family].split) ++next;
        const Main* whole = next < length(ramp) ? &ramp[next] : nullptr;
        if (waiting[side].empty()) return whole;
        return whole && whole->need < waiting[side].front().need ? whole : &waiting[side].front();
    }

    void place(const Main& batch) {
        const int side = batch.side;
        slack[side] += batch.gain;
        effort += 4;
        if (!parts[batch.family].split) {
            ++next_whole[side];
            return;
        }
        std::pop_heap(waiting[side].begin(), waiting[side].end(), later);
        waiting[side].pop_back();
    }

    void place_what_fits(int side) {
        for (const Main* batch = next_main(side); batch && batch->need <= slack[side]; batch = next_main(side))
            place(*batch);
    }

    // Fills one extra batch, and returns what it lacks.
    double fill(const Sequence::Entry& entry, int side, Filling filling, Schedule* batches) {
        const Family& family = problem.families[entry.family];
        Stock& stock = stocks[entry.family];
        const double room = slack[side] - static_cast<double>(family.head[side]);
        const double least = static_cast<double>(family.shortest[side]);
        std::vector<Int> counts;
        if (batches) counts = stock.rest();
        const Amounts work = stock.take({side, std::max(room, least), entry.brimful, entry.lead}, filling, effort);
        if (batches) record(entry.family, counts, *batches);
        slack[side] += work[1 - side] - work[side] + static_cast<double>(family.setup_gain(side));

        Part& part = parts[entry.family];
        part.taken[0] += work[0];
        part.taken[1] += work[1];
        if (--part.entries == 0) {
            const Main batch = main_batch(entry.family, part.taken);
            waiting[batch.side].push_back(batch);
            std::push_heap(waiting[batch.side].begin(), waiting[batch.side].end(), later);
            effort += 20;
        }
        effort += 10;
        return LACK_ON_RAMP * std::max(0.0, least - room);
    }

    void record(int index, std::vector<Int> before, Schedule& batches) {
        const std::vector<Int> after = stocks[index].rest();
        for (int row = 0; row < length(after); ++row) before[row] -= after[row];
        Batch batch = batch_from(index, before);
        effort += 100 + 4 * length(after);
        if (!batch.jobs.empty()) batches.push_back(std::move(batch));
    }

    // The ramp with less slack goes next.
    double decode(const Sequence& sequence, Int makespan, Filling filling, double cutoff, Schedule* batches) {
        double lack = begin(sequence, makespan);
        std::array<int, 2> done{};
        for (int count = sequence.size(); count > 0 && lack <= cutoff; --count) {
            place_what_fits(0);
            place_what_fits(1);
            int side = slack[1] < slack[0];
            if (done[side] == length(sequence.ramps[side])) side = 1 - side;
            lack += fill(sequence.ramps[side][done[side]], side, filling, batches);
            ++done[side];
        }
        for (int side : {0, 1})
            for (const Main* batch = next_main(side); batch && lack <= cutoff; batch = next_main(side)) {
                lack += std::max(0.0, batch->need - slack[side]);
                place(*batch);
            }
        return lack;
    }
};

}  // namespace search
