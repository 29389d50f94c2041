// Random changes to a schedule whose order is free. A change never alters a batch: it makes a new one in its place.
#pragma once

#include <memory>

#include "../availability.hpp"
#include "../limits.hpp"
#include "../random.hpp"

namespace guided {

struct Placed {
    Batch batch;
    Pair time;  // on each machine, with the setup
    Shape shape;
};
using PlacedRef = std::shared_ptr<const Placed>;
using Order = std::vector<PlacedRef>;

inline PlacedRef placed(const Problem& problem, Batch batch) {
    const Pair work = problem.work(batch), &setup = problem.families[batch.family].setup;
    const Shape shape(needs_of(problem, batch));
    return std::make_shared<const Placed>(Placed{std::move(batch), {setup[0] + work[0], setup[1] + work[1]}, shape});
}

class Mover {
  public:
    Int effort = 0;

    Mover(const Problem& given, Random& draws, int most_positions)
        : problem(given), random(draws), positions(most_positions) {}

    // False if the change that was drawn cannot be made.
    bool change(Order& order) {
        effort += 150 + 6 * length(order);
        const int draw = random.below(100);
        if (draw < EXCHANGE) return exchange(order);
        if (draw < SHIFT) return shift(order);
        if (draw < SWAP) return swap(order);
        if (draw < SPLIT) return split(order);
        if (draw < DISSOLVE) return dissolve(order);
        return dissolve(order) && split(order);
    }

  private:
    // Each kind of move is drawn if the draw lies below its number.
    enum Move { EXCHANGE = 55, SHIFT = 70, SWAP = 76, SPLIT = 86, DISSOLVE = 92 };

    const Problem& problem;
    Random& random;
    const int positions;
    std::vector<int> siblings;

    // Half the time near an end, where slack is scarce.
    int any_place(const Order& order) {
        const int size = length(order);
        const int place = random.below(2) ? random.below(size) : random.below(1 + random.below(std::min(size, 8)));
        return random.below(2) ? place : size - 1 - place;
    }

    // Lists the other batches of this one's family, and says whether there are any.
    bool find_siblings(const Order& order, int place) {
        siblings.clear();
        for (int other = 0; other < length(order); ++other)
            if (other != place && order[other]->batch.family == order[place]->batch.family) siblings.push_back(other);
        return !siblings.empty();
    }

    int any_sibling() { return siblings[random.below(length(siblings))]; }

    // Moves some copies of one job.
    void send(Batch& from, Batch& to, int share) {
        if (from.jobs.empty()) return;
        std::swap(from.jobs[share], from.jobs.back());
        pour(from, to, random.amount(from.jobs.back().count));
    }

    void send_any(Batch& from, Batch& to) { send(from, to, random.below(length(from.jobs))); }

    // Null for an empty batch.
    PlacedRef made(Batch batch) {
        effort += 100 + 4 * length(batch.jobs);
        return batch.jobs.empty() ? nullptr : placed(problem, std::move(batch));
    }

    bool fits(const Batch& batch) const { return job_count(batch) <= problem.families[batch.family].max_size; }

    // Towards its place in Johnson order, but perhaps not all the way, since a constraint may stand between.
    void settle(Order& order, const PlacedRef& batch) {
        if (!batch || random.below(3) == 0) return;
        int place = static_cast<int>(std::find(order.begin(), order.end(), batch) - order.begin());
        for (int steps = random.below(2) ? length(order) : random.below(length(order)); steps > 0; --steps) {
            int next = place;
            if (place > 0 && batch->shape < order[place - 1]->shape)
                next = place - 1;
            else if (place + 1 < length(order) && order[place + 1]->shape < batch->shape)
                next = place + 1;
            if (next == place) return;
            std::swap(order[place], order[next]);
            place = next;
        }
    }

    static void drop_empty(Order& order) { order.erase(std::remove(order.begin(), order.end(), nullptr), order.end()); }

    bool exchange(Order& order) {
        const int place = any_place(order);
        if (!find_siblings(order, place)) return false;
        const int other = any_sibling();
        Batch one = order[place]->batch, two = order[other]->batch;
        const int draw = random.below(100);
        Batch going{one.family, {}}, coming{one.family, {}};
        send_any(one, going);
        if (draw >= 25) send_any(two, coming);
        if (draw >= 75) send_any(one, going);
        if (draw >= 88) send_any(two, coming);
        pour(going, two, HUGE_TIME);
        pour(coming, one, HUGE_TIME);
        if (!fits(one) || !fits(two)) return false;
        const PlacedRef first = made(std::move(one)), second = made(std::move(two));
        order[place] = first;
        order[other] = second;
        drop_empty(order);
        settle(order, first);
        settle(order, second);
        return true;
    }

    bool shift(Order& order) {
        const int from = any_place(order), distance = static_cast<int>(random.amount(length(order)));
        const int near = std::clamp(from + (random.below(2) ? distance : -distance), 0, length(order) - 1);
        const int to = random.below(3) ? near : any_place(order);
        const PlacedRef batch = order[from];
        order.erase(order.begin() + from);
        order.insert(order.begin() + to, batch);
        return from != to;
    }

    bool swap(Order& order) {
        const int one = any_place(order), other = any_place(order);
        std::swap(order[one], order[other]);
        return one != other;
    }

    // Of a few jobs, one that suits this ramp: a short one, or one that gains much for its time.
    int suited_share(const Batch& batch, int side, bool by_ratio) {
        const std::vector<Row>& rows = problem.families[batch.family].rows;
        int best = random.below(length(batch.jobs));
        for (int tries = random.below(6); tries > 0; --tries) {
            const int next = random.below(length(batch.jobs));
            const Pair &time = rows[batch.jobs[next].row].time, &least = rows[batch.jobs[best].row].time;
            const bool steeper = Wide{time[side]} * least[1 - side] < Wide{least[side]} * time[1 - side];
            if (by_ratio ? steeper : time[side] < least[side]) best = next;
        }
        return best;
    }

    bool split(Order& order) {
        const int place = random.below(length(order));
        Batch rest = order[place]->batch, part{rest.family, {}};
        find_siblings(order, place);
        if (length(order) == positions || length(siblings) + 1 >= problem.families[rest.family].max_batches)
            return false;
        const int side = random.below(2);
        const bool by_ratio = random.below(2);
        for (Int sends = random.amount(length(rest.jobs) / 2 + 1); sends > 0 && !rest.jobs.empty(); --sends)
            send(rest, part, suited_share(rest, side, by_ratio));
        if (rest.jobs.empty()) return false;
        const PlacedRef kept = made(std::move(rest)), opened = made(std::move(part));
        order[place] = kept;
        const int depth = random.below(2) ? 0 : random.below(length(order) + 1);
        order.insert(side ? order.end() - depth : order.begin() + depth, opened);
        settle(order, opened);
        settle(order, kept);
        return true;
    }

    // Into one other batch of its family, or row by row into any.
    bool dissolve(Order& order) {
        const int place = any_place(order);
        if (!find_siblings(order, place)) return false;
        Batch source = order[place]->batch;
        const bool whole = random.below(2);
        PlacedRef last;
        while (!source.jobs.empty()) {
            const int other = any_sibling();
            Batch target = order[other]->batch;
            pour(source, target, whole ? HUGE_TIME : source.jobs.back().count);
            if (!fits(target)) return false;
            last = made(std::move(target));
            order[other] = last;
        }
        order.erase(order.begin() + place);
        settle(order, last);
        return true;
    }
};

}  // namespace guided
