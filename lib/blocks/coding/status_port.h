// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/basic_block.h>

#include <functional>
#include <future>
#include <thread>

namespace gr::gcd {

//! Of counts, or of any PMTs. It keeps their order.
template <typename Value = pmt::pmt_t>
pmt::pmt_t dictionary(std::initializer_list<std::pair<const char*, Value>> entries)
{
    pmt::pmt_t made = pmt::make_dict();
    for (auto each = std::rbegin(entries); each != std::rend(entries); ++each) {
        if constexpr (std::is_same_v<Value, std::uint64_t>) {
            made =
                pmt::dict_add(made, pmt::mp(each->first), pmt::from_uint64(each->second));
        } else {
            made = pmt::dict_add(made, pmt::mp(each->first), each->second);
        }
    }
    return made;
}

/*!
 * \brief A block's optional message port "status".
 *
 * A thread of its own sends the reports, so that they also come while the block waits for
 * input or is deep in a search.
 */
class status_port
{
public:
    //! \p report is called from any thread.
    status_port(gr::basic_block& owner, std::function<pmt::pmt_t()> report);
    status_port(const status_port&) = delete;
    status_port& operator=(const status_port&) = delete;
    ~status_port() { stop_reporter(); }

    void start();
    /*!
     * Sends the last report of a run, unless that is done. GNU Radio tells the listeners
     * to end before it calls stop(), so call this as soon as the input has ended too.
     */
    void finish();

private:
    bool stop_reporter();
    void send();

    gr::basic_block& d_owner;
    const std::function<pmt::pmt_t()> d_report;
    const pmt::pmt_t d_name = pmt::mp("status");
    std::promise<void> d_stop;
    std::thread d_reporter; //!< only while something listens
};

} // namespace gr::gcd
