// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/codeword_search.h"
#include "core/guessing/constrained_search.h"
#include "core/guessing/schedule.h"
#include "core/guessing/search.h"
#include "core/guessing/sign_search.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! Follows a schedule. Each of its methods returns whether the search has ended.
class scheduled_search : public search
{
public:
    scheduled_search(search_state& state, sign_search& signs)
        : d_state(state),
          d_kernels(*state.kernels.guess),
          d_signs(signs),
          d_guessing(state),
          d_schedule(schedule_for(state, d_guessing.max_queries())),
          d_best_basis(state.basis)
    {
        if (d_schedule.steps.back().how == search_step::method::constrained) {
            d_constrained.emplace(state);
        }
    }

    void run() override
    {
        for (const search_step& step : d_schedule.steps) {
            if (take(step)) {
                return;
            }
        }
    }

    std::vector<std::string> steps() const override
    {
        std::vector<std::string> texts;
        for (const search_step& step : d_schedule.steps) {
            texts.push_back(step.text);
        }
        return texts;
    }

private:
    bool take(const search_step& step)
    {
        using method = search_step::method;
        switch (step.how) {
        case method::no_errors:
            return ends_if(list_hard_decisions());
        case method::lone_error:
            return ends_if(list_lone_error());
        case method::signs:
            return ends_if(d_state.frame->is_hard() && d_signs.run());
        case method::own_basis:
            return guess(d_state.basis, step.queries);
        case method::genie:
            return guess_until_sent_word();
        case method::best_basis:
            return guess(find_best_basis(), step.queries);
        default:
            return guess_constrained();
        }
    }

    //! A proof without guessing counts as one query.
    bool ends_if(bool is_proven)
    {
        if (is_proven) {
            d_state.queries = 1;
            d_state.exact = true;
        }
        return is_proven;
    }

    bool list_hard_decisions()
    {
        if (!is_zero(d_state.basis.syndrome.data(), d_state.basis.words)) {
            return false;
        }
        d_state.list.insert(0);
        return true;
    }

    bool list_lone_error()
    {
        const systematic_basis& basis = d_state.basis;
        const std::size_t position = basis.column_like_syndrome(d_kernels);
        if (position == basis.stride) {
            return false;
        }
        // Any other codeword contradicts at least d - 1 other positions. If two of those
        // must each have half this weight or more, it is no lighter.
        const float weight = d_state.weights[position];
        if (d_state.count_lighter_than(weight / 2) + 2 > d_state.promised.distance - 1) {
            return false;
        }
        flip_bit(d_state.list.insert(weight), position);
        return true;
    }

    const systematic_basis& find_best_basis()
    {
        const systematic_basis& own = d_state.basis;
        std::copy(own.columns.begin(), own.columns.end(), d_best_basis.columns.begin());
        std::copy_n(own.syndrome.begin(), own.words, d_best_basis.syndrome.begin());
        d_state.sort_positions();
        d_best_basis.move_checks_to(d_state.order.data(), d_kernels);
        return d_best_basis;
    }

    bool guess(const systematic_basis& basis, std::uint64_t queries)
    {
        if (queries == search_step::to_the_end && !d_schedule.proves_by_distance) {
            d_guessing.run(basis);
            return end_guessing();
        }
        const std::uint64_t last_query = d_state.queries + queries;
        d_guessing.start(basis);
        // The next step needs a full list, whose heaviest word bounds its search.
        do {
            if (d_guessing.query() && d_schedule.proves_by_distance &&
                is_proven_by_distance()) {
                d_state.exact = true;
                return true;
            }
            if (!d_guessing.next_guess()) {
                return end_guessing();
            }
        } while (d_state.queries < last_query || d_state.stopping_bound() == no_bound);
        return false;
    }

    bool guess_until_sent_word()
    {
        const received_frame& frame = *d_state.frame;
        const std::uint64_t* const true_errors = frame.errors_of(frame.sent_word.data());
        d_guessing.start(d_state.basis);
        for (d_guessing.query(); d_guessing.next_guess(); d_guessing.query()) {
            if (d_guessing.has_tried(true_errors)) {
                d_guessing.truncate();
                break;
            }
        }
        return end_guessing();
    }

    bool end_guessing()
    {
        fall_back_on_signs(d_state.queries >= d_guessing.max_queries());
        if (d_state.options.soft_output) {
            d_guessing.weigh_untried();
        }
        return true;
    }

    bool guess_constrained()
    {
        const bool ran_out = !d_constrained->run(d_best_basis);
        // The signs cost time, far more by a table of syndromes than by algebra. A soft
        // truncation shows that the user would rather lose a few frames than spend it.
        const bool is_thorough = !has_soft_truncation(d_state.options);
        fall_back_on_signs(d_state.promised.algebraic ? ran_out || is_thorough
                                                      : ran_out && is_thorough);
        return true;
    }

    //! A few strong errors come late among the guesses, but the signs alone show them.
    void fall_back_on_signs(bool pays_on_soft_input)
    {
        // For one word of hard input, the signs were a step of their own.
        if (d_schedule.falls_back_on_signs && !d_state.exact &&
            (d_state.frame->is_hard() ? !d_state.wants_one() : pays_on_soft_input)) {
            d_signs.run();
        }
    }

    /*!
     * Another codeword differs from a candidate with t errors in at least d positions, so
     * it contradicts d - t hard decisions that the candidate keeps.
     */
    bool is_proven_by_distance() const
    {
        const std::uint64_t* const errors = d_state.list.pattern(0);
        const std::size_t distance = d_state.promised.distance;
        std::size_t differences = count_ones(errors, d_state.words);
        float least_weight = 0;
        for (std::size_t at = 0; at < distance; ++at) {
            const std::uint32_t position = d_state.order[at];
            const bool counts = !get_bit(errors, position) & (differences < distance);
            least_weight += d_state.weights[position] * static_cast<float>(counts);
            differences += static_cast<std::size_t>(counts);
        }
        return d_state.list.lightest() <= least_weight;
    }

    search_state& d_state;
    const guess_kernels& d_kernels;
    sign_search& d_signs;
    codeword_search d_guessing;
    const schedule d_schedule;
    systematic_basis d_best_basis;
    std::optional<constrained_search> d_constrained;
};

} // namespace

std::unique_ptr<search> make_scheduled_search(search_state& state, sign_search& signs)
{
    return std::make_unique<scheduled_search>(state, signs);
}

} // namespace gr::gcd
