// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/coding/frame_collector.h"
#include "blocks/coding/item_formats.h"
#include "blocks/coding/queueing_block.h"

namespace gr::gcd {

//! Unlike a gr::tag_t, it can be made and moved without counting references.
struct queued_tag {
    std::uint64_t offset;
    pmt::pmt_t key;
    pmt::pmt_t value;
    pmt::pmt_t source;
};

/*!
 * \brief What the stream blocks share: frames and packets, their tags, and packing bits.
 *
 * A frame is worked on as soon as it is whole, and a backlog in batches.
 */
class framing_block : public queueing_block
{
public:
    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    int advance(const buffers& io) override;

protected:
    //! If it \p drops frames, lets_pass() is asked about each one outside a packet.
    framing_block(framing_rules rules, bool drops, std::size_t threads = 1);

    /*!
     * Turns \p frames frames of unpacked \p values into \p bits, one per byte. Returns
     * how many it did: all, or at least one if \p may_stop_early.
     */
    virtual std::size_t process(const void* values,
                                const std::uint8_t* sent,
                                std::size_t frames,
                                bool may_stop_early,
                                std::uint8_t* bits) = 0;

    // These three are about the frames of the latest process().
    //! Whether frames \p from to \p to go on. They are a packet if there is a length tag.
    virtual bool lets_pass(std::size_t /*from*/, std::size_t /*to*/, bool /*is_damaged*/)
    {
        return true;
    }
    //! The first from \p from on for which add_findings() has tags, or else \p to.
    virtual std::size_t next_with_findings(std::size_t /*from*/, std::size_t to) const
    {
        return to;
    }
    virtual void add_findings(std::size_t /*frame*/,
                              std::uint64_t /*offset*/,
                              std::vector<queued_tag>& /*tags*/)
    {
    }

    //! The input has ended, and lets_pass() has seen all of it.
    virtual void after_last_frame() {}

private:
    struct run_state {
        run_state(const framing_rules& rules, gr::logger& log) : collector(rules, log) {}

        frame_collector collector;
        byte_packer packer;
        output_queue<std::uint8_t> output;
        std::vector<queued_tag> tags; //!< in order, counting from the first queued item
        std::size_t tags_sent = 0;
        std::vector<gr::tag_t> orphans;
        std::size_t frames_since_word = 0;
        bool has_ended = false;
    };

    void declare_rate();
    void forget_last_run() override;
    bool has_backlog() const override;

    std::size_t take_input(const buffers& io, std::size_t frames);
    void work_off_frames();
    //! Frames \p from to \p to of the batch, which are a packet if \p is_packet.
    void hand_on(std::size_t from, std::size_t to, bool is_packet);
    void queue_tags(std::size_t from, std::size_t to, std::size_t bits);
    //! Of the sync words that go with the next \p frames.
    std::size_t word_bits_in(std::size_t frames) const;
    void queue_with_words(const std::uint8_t* bits, std::size_t frames);
    void queue_bits(const std::uint8_t* bits, std::size_t count);
    int send(void* out, int room);

    const framing_rules d_rules;
    const bool d_drops;
    const std::size_t d_batch;     //!< the most frames that are taken in at once
    const pmt::pmt_t d_length_key; //!< null if there is none
    loss_log d_losses{ *d_logger, "output" };
    std::unique_ptr<run_state> d_run;
    std::vector<std::uint8_t> d_bits;
    std::vector<gr::tag_t> d_incoming;
};

} // namespace gr::gcd
