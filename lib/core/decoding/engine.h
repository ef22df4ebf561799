// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/received_frame.h"
#include "core/support/numbers.h"

#include <gnuradio/gcd/decoder.h>

#include <cmath>
#include <functional>
#include <string>
#include <vector>

namespace gr::gcd {

//! A codeword beyond any of these bounds is of no use, so a search need not find it.
struct budget {
    float heaviest = no_bound; //!< negative if no codeword is of use
    std::size_t most_errors = SIZE_MAX;
    //! Unless null, the frame as it was sent, in which the errors may have this rank.
    //! Turning that into a weight takes longer than most searches, so long ones do it.
    const received_frame* ranked_in = nullptr;
    double most_log2_rank = 0;
};

//! The user's way to end a long search.
struct stop_check {
    //! These take a few milliseconds at most, and far longer than asking.
    static constexpr std::uint64_t queries_between_checks = 4096;

    std::function<bool()> should_stop;

    bool due(std::uint64_t queries) const
    {
        return queries % queries_between_checks == 0 && should_stop && should_stop();
    }
};

//! What the engines of one decoder share with it.
struct engine_context {
    stop_check stop;
    //! Why a polar list has decoded a frame in floats unasked, if one has.
    const char* why_floats = nullptr;
};

//! The best word that a search found.
struct finding {
    std::vector<std::uint64_t> word;
    float weight = 0;
    bool passes = true;     //!< it satisfies every check, and so is a codeword
    bool is_proven = false; //!< no codeword is lighter
    bool ran_out = false;   //!< of queries, before it had a proof
    //! Of a polar list that a longer one backs up: that would hardly find another word.
    bool is_sure = true;
    //! It passes, but in a long list and among close rivals, as a wrong word might.
    bool is_doubtful = false;
    std::uint64_t queries = 0;
    double confidence = NAN;
    std::vector<float> soft_bits{};
};

//! The words of a list, in any order.
struct word_list {
    struct entry {
        float weight;
        bool passes;
        std::size_t start; //!< of its word in words
    };

    const std::uint64_t* word_of(const entry& each) const { return &words[each.start]; }
    void clear()
    {
        entries.clear();
        words.clear();
    }
    void add(float weight, bool passes, const std::vector<std::uint64_t>& word)
    {
        entries.push_back({ weight, passes, words.size() });
        words.insert(words.end(), word.begin(), word.end());
    }

    std::vector<entry> entries;
    std::vector<std::uint64_t> words;
};

/*!
 * A search with the CRC folded in finds only words that pass it, so the CRC says nothing
 * of them. Such a word counts only if the search before it, unfolded, passed with it too.
 */
class witness
{
public:
    //! For a new frame, which needs none so far.
    void clear() { d_is_needed = false; }
    //! Keeps what was found \p unfolded, before a folded search replaces it.
    void keep(const finding& unfolded)
    {
        d_is_needed = true;
        d_word = unfolded.word;
        d_word.resize(unfolded.passes ? d_word.size() : 0);
    }
    bool confirms(const finding& best) const
    {
        return !d_is_needed || d_word == best.word;
    }

private:
    bool d_is_needed = false;
    std::vector<std::uint64_t> d_word;
};

//! One block of one frame, and what has been found out about it.
struct search_job {
    received_frame frame;
    budget allowed{};
    finding best{};
    gcd::witness witness{};
    word_list list{};
};

//! The parts of a finding that cost time, and that an engine may otherwise leave out.
struct wanted {
    bool figures = false; //!< weight, is_proven and queries
    bool soft_bits = false;
};

//! Searches one core code. It knows nothing of steps, outer CRCs or limits.
class engine
{
public:
    using sptr = std::shared_ptr<engine>;
    using jobs = std::vector<search_job*>;

    virtual ~engine() = default;

    //! Sets, or improves, the best of each job.
    virtual void search(const jobs& batch, wanted parts) = 0;
    //! Fills the list of each job, whatever its budget. Not every engine has one.
    virtual void list(const jobs& /*batch*/) {}
    virtual std::size_t frames_at_once() const { return 1; }
    //! What search() does, a phrase for each step.
    virtual std::vector<std::string> steps() const = 0;
    virtual std::vector<leaf_report> leaves() const { return {}; }
};

} // namespace gr::gcd
