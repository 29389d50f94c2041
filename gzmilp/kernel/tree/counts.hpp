// What the level bound knows about the number of batches of each family (models/levels.md, "Counts").
#pragma once

#include "../problem.hpp"
#include "../wire.hpp"

class Counts {
  public:
    static constexpr Int PARTS = 256;  // bounds and surcharges are in these parts of a time unit

    Counts() = default;

    Counts(Reader in, int families) : windows(in.index()) {
        for (Window& window : windows) {
            window.bound = in.number();
            window.surcharges.resize(families);
            for (auto& surcharges : window.surcharges) {
                surcharges.resize(in.index());
                for (Surcharge& surcharge : surcharges) surcharge.exactly = surcharge.at_least = in.number();
                for (int k = length(surcharges) - 2; k >= 0; --k)
                    surcharges[k].at_least = std::min(surcharges[k].at_least, surcharges[k + 1].at_least);
            }
        }
    }

    int size() const { return length(windows); }

    // Raises each family's least number of batches. False if no window allows them, or exactly them if `exact`.
    bool raise(std::vector<Int>& batches, bool exact, Int target) {
        least.assign(batches.size(), HUGE_TIME);
        bool allowed = false;
        for (const Window& window : windows) {
            Int margin = target * PARTS - window.bound;
            for (int family = 0; family < length(batches) && margin >= 0; ++family) {
                const Surcharge& surcharge = window.at(family, batches[family]);
                margin -= exact ? surcharge.exactly : surcharge.at_least;
            }
            if (margin < 0) continue;
            if (exact) return true;
            allowed = true;
            for (int family = 0; family < length(batches); ++family) {
                Int count = batches[family];
                for (const Int most = margin + window.at(family, count).at_least;
                     window.at(family, count).exactly > most;)
                    ++count;
                least[family] = std::min(least[family], count);
            }
        }
        if (allowed) batches = least;
        return allowed;
    }

  private:
    struct Surcharge {
        Int exactly, at_least;
    };
    // Every plan that beats the best one known lies in a window, and takes at least its bound plus the surcharges.
    struct Window {
        Int bound;
        std::vector<std::vector<Surcharge>> surcharges;  // for 1, 2, ... batches; the last holds for all more

        const Surcharge& at(int family, Int count) const {
            return surcharges[family][std::min<Int>(count, length(surcharges[family])) - 1];
        }
    };

    std::vector<Window> windows;
    std::vector<Int> least;
};
