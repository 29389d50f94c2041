// What is known of the Pareto points (least a, most b) of a family's subsets: those near both ends are listed, and
// those between lie under the concave hull (models/levels.md, "Chains").
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "../tuning.hpp"

namespace levels {

// Bounds on the Pareto points whose a lies from `first` to `last`.
struct Cell {
    Int first, last;
    Int most_b, most_gain;

    static Cell at(const Pair& point) { return {point[0], point[0], point[1], point[1] - point[0]}; }
    Int width() const { return last - first; }
};

class Outline {
  public:
    const int depth;  // the most points that are listed from each end
    Int effort = 0;

    Outline(const Family& family, int most_points) : depth(most_points), total(family.total) {
        build_hull(family);
        const bool complete = list_from_start(family, 0, points);
        unlisted_from = points.back()[0] + 1;
        unlisted_to = unlisted_from - 1;
        if (complete) return;
        // What a subset leaves is a Pareto point of the family with the machines exchanged.
        std::vector<Pair> rests;
        list_from_start(family, 1, rests);
        unlisted_to = total[0] - rests.back()[1] - 1;
        unlisted_most_b = total[1] - rests.back()[0] - 1;
        for (auto rest = rests.rbegin(); rest != rests.rend(); ++rest) {
            const Pair point{total[0] - (*rest)[1], total[1] - (*rest)[0]};
            if (point[0] >= unlisted_from) points.push_back(point);
        }
    }

    bool complete() const { return unlisted_from > unlisted_to; }

    // One of about this depth. It is kept, since most reviews ask for it and then do not use it.
    std::shared_ptr<const Outline> deeper(const Family& family, int wanted, Int& spent) const {
        const std::lock_guard lock(mutex);
        if (deepest && (deepest->complete() || DEEPER_AGAIN * deepest->depth > wanted)) return deepest;
        deepest = std::make_shared<const Outline>(family, wanted);
        spent += deepest->effort;
        return deepest;
    }

    // Of the points with an a from `from` to `to`, but for the empty set and the whole family. Nothing if there is
    // none.
    std::optional<Cell> cell(Int from, Int to) const {
        std::optional<Cell> found = unlisted_cell(std::max(from, unlisted_from), std::min(to, unlisted_to));
        auto point = std::lower_bound(points.begin(), points.end(), Pair{from, 0});
        for (; point != points.end() && (*point)[0] <= to; ++point) {
            if (*point == Pair{} || *point == total) continue;
            const Cell own = Cell::at(*point);
            found = found ? joined(*found, own) : own;
        }
        return found;
    }

  private:
    const Pair total;
    std::vector<Pair> points;   // by rising a
    std::vector<Pair> corners;  // of the hull, by rising a
    Int summit = 0;             // the a of the corner that gains most
    Pair step{};                // the common divisors of the jobs' times
    Int unlisted_from = 0, unlisted_to = 0, unlisted_most_b = 0;
    mutable std::mutex mutex;  // guards the next
    mutable std::shared_ptr<const Outline> deepest;

    static Cell joined(const Cell& p, const Cell& q) {
        return {std::min(p.first, q.first), std::max(p.last, q.last), std::max(p.most_b, q.most_b),
                std::max(p.most_gain, q.most_gain)};
    }

    void build_hull(const Family& family) {
        std::vector<Row> rows;
        for (const Row& row : family.rows)
            if (row.time != Pair{}) rows.push_back(row);
        const auto steeper = [](const Row& p, const Row& q) {
            return Wide{p.time[1]} * q.time[0] > Wide{q.time[1]} * p.time[0];
        };
        std::stable_sort(rows.begin(), rows.end(), steeper);
        Pair corner{};
        corners.push_back(corner);
        for (const Row& row : rows) {
            for (int machine : {0, 1}) {
                corner[machine] += row.count * row.time[machine];
                step[machine] = std::gcd(step[machine], row.time[machine]);
            }
            corners.push_back(corner);
            if (row.time[1] >= row.time[0]) summit = corner[0];
        }
        for (Int& divisor : step) divisor = std::max<Int>(1, divisor);
        effort += 60 * length(rows);
    }

    // The first `depth` Pareto points of (time on this machine, time on the other), and whether these are all.
    // It is Nemhauser and Ullmann's merging, with a row's count split into powers of two.
    bool list_from_start(const Family& family, int machine, std::vector<Pair>& listed) {
        listed.assign(1, Pair{});
        Int limit = HUGE_TIME;  // the list is right up to here
        std::vector<Pair> merged;
        for (const Share& piece : pieces_of(family)) {
            const Pair& time = family.rows[piece.row].time;
            const Pair shift{piece.count * time[machine], piece.count * time[1 - machine]};
            if (shift[0] > limit) continue;
            merge(listed, shift, limit, merged);
            listed.swap(merged);
            effort += 6 * length(listed) + 10;
            if (length(listed) <= depth) continue;
            limit = listed[depth][0] - 1;
            listed.resize(depth);
        }
        return limit == HUGE_TIME;
    }

    // The Pareto points up to `limit` among the listed ones and their shifted copies.
    static void merge(const std::vector<Pair>& listed, const Pair& shift, Int limit, std::vector<Pair>& merged) {
        const auto within = [&](const Pair& point) { return point[0] + shift[0] <= limit; };
        const Pair* staying = listed.data();
        const Pair* moving = staying;
        const Pair* const end = staying + listed.size();
        const Pair* const moving_end = std::partition_point(moving, end, within);
        merged.resize(listed.size() + (moving_end - moving));
        Pair* next = merged.data();
        Int most = -1;
        const auto keep = [&](Int first, Int second) {  // with no branch, which would mostly be mispredicted
            *next = {first, second};
            next += second > most;
            most = std::max(most, second);
        };
        while (staying != end && moving != moving_end) {
            const Int first = (*moving)[0] + shift[0];
            const Int second = (*moving)[1] + shift[1];
            const Int own_first = (*staying)[0];
            const Int own_second = (*staying)[1];
            const bool moves = (first < own_first) | ((first == own_first) & (second > own_second));
            const Int mask = -static_cast<Int>(moves);
            keep(std::min(first, own_first), own_second + ((second - own_second) & mask));
            moving += moves;
            staying += !moves;
        }
        for (; moving != moving_end; ++moving) keep((*moving)[0] + shift[0], (*moving)[1] + shift[1]);
        for (; staying != end; ++staying) keep((*staying)[0], (*staying)[1]);
        merged.resize(next - merged.data());
    }

    // The hull's b at this a, rounded down.
    Int hull(Int a) const {
        const auto after = std::upper_bound(corners.begin(), corners.end(), Pair{a, HUGE_TIME});
        if (after == corners.end()) return total[1];
        const Pair& before = *(after - 1);
        const Wide rise = Wide{a - before[0]} * ((*after)[1] - before[1]) / ((*after)[0] - before[0]);
        return before[1] + static_cast<Int>(rise);
    }

    std::optional<Cell> unlisted_cell(Int from, Int to) const {
        const Int first = ceil_div(from, step[0]) * step[0];
        if (first > to) return std::nullopt;
        const Int last = to / step[0] * step[0];
        const Int most_b = std::min(hull(last), unlisted_most_b) / step[1] * step[1];
        const Int best = std::clamp(summit, first, last);
        return Cell{first, last, most_b, std::min(hull(best) - best, most_b - first)};
    }
};

}  // namespace levels
