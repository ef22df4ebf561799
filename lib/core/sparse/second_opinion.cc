// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sparse/second_opinion.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

class second_opinion : public engine
{
public:
    second_opinion(engine::sptr guessing, engine::sptr beliefs, first_opinion first)
        : d_guessing(std::move(guessing)),
          d_beliefs(std::move(beliefs)),
          d_first(first == first_opinion::guessing ? *d_guessing : *d_beliefs),
          d_second(first == first_opinion::guessing ? *d_beliefs : *d_guessing)
    {
    }

    std::size_t frames_at_once() const override { return d_first.frames_at_once(); }

    void search(const jobs& batch, wanted parts) override
    {
        d_first.search(batch, parts);
        for (search_job* const job : batch) {
            if (!job->best.ran_out) {
                continue;
            }
            finding earlier = job->best;
            d_second.search({ job }, parts);
            finding& best = job->best;
            const std::uint64_t queries = std::max(earlier.queries, best.queries);
            const bool ran_out = (&d_first == d_guessing.get() ? earlier : best).ran_out;
            if (!best.is_proven && job->frame.weight_of_codeword(earlier.word.data()) <=
                                       job->frame.weight_of_codeword(best.word.data())) {
                best = std::move(earlier);
            }
            best.queries = queries;
            best.ran_out = ran_out && !best.is_proven;
        }
    }

    void list(const jobs& batch) override
    {
        for (search_job* const job : batch) {
            d_beliefs->list({ job });
            std::swap(d_other, job->list);
            d_guessing->list({ job });
            merge_into(job->list, job->frame.words());
        }
    }

    std::vector<std::string> steps() const override
    {
        std::vector<std::string> all = d_first.steps();
        std::vector<std::string> more = d_second.steps();
        more.front().insert(0, "if that does not settle it: ");
        all.insert(all.end(), more.begin(), more.end());
        return all;
    }

private:
    //! The first word of d_other takes the place of the last, if it is new and lighter.
    void merge_into(word_list& list, std::size_t words) const
    {
        const word_list::entry& offered = d_other.entries.front();
        const std::uint64_t* const word = d_other.word_of(offered);
        const auto is_same = [&](const word_list::entry& listed) {
            return std::equal(word, word + words, list.word_of(listed));
        };
        word_list::entry& last = list.entries.back();
        if (offered.weight < last.weight &&
            std::none_of(list.entries.begin(), list.entries.end(), is_same)) {
            last.weight = offered.weight;
            std::copy_n(word, words, &list.words[last.start]);
        }
    }

    const engine::sptr d_guessing;
    const engine::sptr d_beliefs;
    engine& d_first;
    engine& d_second;
    word_list d_other;
};

} // namespace

engine::sptr
with_second_opinion(engine::sptr guessing, engine::sptr beliefs, first_opinion first)
{
    return std::make_shared<second_opinion>(
        std::move(guessing), std::move(beliefs), first);
}

} // namespace gr::gcd
