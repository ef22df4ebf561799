// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <vector>

namespace gr::gcd {

//! Whether just these \p items are left at the \p port, and no more will come.
bool input_ends_after(const gr::block& block, int port, int items);

/*!
 * \brief A stream block that keeps unfinished frames itself.
 *
 * It therefore asks nothing of the scheduler's buffers, however long its frames are.
 * unlock() empties those buffers, so every start begins anew, at a frame's boundary.
 */
class queueing_block : virtual public gr::block
{
public:
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) final;

protected:
    //! What one call of general_work() may read and write.
    struct buffers {
        const gr_vector_const_void_star& in;
        int available; //!< at every input
        void* out;     //!< null in a sink
        int room;
    };

    //! As general_work(). A search in it may be interrupted.
    virtual int advance(const buffers& io) = 0;
    virtual void forget_last_run() = 0;
    //! Whether a call would make progress without more input.
    virtual bool has_backlog() const = 0;

    //! True once in a run: when the last input has been consumed.
    bool input_just_ended();
    //! Whether input has come within the last second. From any thread.
    bool input_flows() const;

private:
    bool input_has_ended() const;

    bool d_end_reported = false;
    std::atomic<std::chrono::steady_clock::time_point> d_called_at{};
};

//! Items that wait for room in the output buffer.
template <typename Item>
struct output_queue {
    std::vector<Item> items;
    std::size_t sent = 0;

    bool empty() const { return items.empty(); }

    //! Returns how many it wrote.
    int send(void* out, int room)
    {
        const std::size_t count = std::min<std::size_t>(room, items.size() - sent);
        std::copy_n(items.data() + sent, count, static_cast<Item*>(out));
        sent += count;
        if (sent == items.size()) {
            items.clear();
            sent = 0;
        }
        return static_cast<int>(count);
    }
};

} // namespace gr::gcd
