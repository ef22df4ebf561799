// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/driver_guard.h>

#include "core/support/errors.h"

#include <gnuradio/io_signature.h>

#include <boost/thread/thread_only.hpp>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

namespace gr::gcd {
namespace {

class driver_guard_impl : public driver_guard
{
public:
    driver_guard_impl(gr::block_sptr device, std::string name, double patience)
        : gr::block("radio", device->input_signature(), device->output_signature()),
          d_device(std::move(device)),
          d_name(std::move(name)),
          d_patience(patience)
    {
    }

    bool start() override
    {
        {
            const std::lock_guard lock(d_mutex);
            d_failure.clear();
            d_waiting_since.reset();
        }
        // The device then consumes from our buffers, and puts its tags into them.
        d_device->set_detail(detail());
        attempt("cannot start", [&] { d_device->start(); });
        return true;
    }

    bool stop() override
    {
        if (const std::string stall = failure(); !stall.empty()) {
            fail(stall); // or stopping would end the wait, and with it the failure
        }
        attempt("cannot stop", [&] { d_device->stop(); });
        const std::lock_guard lock(d_mutex);
        d_waiting_since.reset();
        return true;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (const std::string reason = failure(); !reason.empty()) {
            fail(reason);
            return WORK_DONE;
        }
        const clock::time_point called = clock::now();
        const clock::time_point waiting_since = begin_waiting(called);
        const std::uint64_t taken_before = taken();
        int given = 0;
        attempt("has failed", [&] {
            given = d_device->general_work(
                noutput_items, ninput_items, input_items, output_items);
        });
        if (given != 0 || taken() != taken_before) {
            const std::lock_guard lock(d_mutex);
            d_waiting_since.reset();
        } else if (clock::now() - called < at_once) {
            std::this_thread::sleep_for(
                std::min<clock::duration>(called - waiting_since, longest_pause));
        }
        return given;
    }

    std::string failure() const override
    {
        const std::lock_guard lock(d_mutex);
        if (d_failure.empty() && d_waiting_since &&
            clock::now() - *d_waiting_since > d_patience) {
            return fmt::format("{} has {} no samples for {:g} s; is it plugged in?",
                               d_name,
                               is_sink() ? "taken" : "given",
                               d_patience.count());
        }
        return d_failure;
    }

private:
    using clock = std::chrono::steady_clock;

    // A driver that works waits for samples. One that is unplugged returns an error at
    // once, and gr-soapy logs each, so the pause between such calls doubles.
    static constexpr std::chrono::milliseconds at_once{ 5 };
    static constexpr std::chrono::milliseconds longest_pause{ 250 };

    bool is_sink() const { return input_signature()->max_streams() > 0; }
    std::uint64_t taken() { return is_sink() ? nitems_read(0) : 0; }

    clock::time_point begin_waiting(clock::time_point now)
    {
        const std::lock_guard lock(d_mutex);
        d_waiting_since = d_waiting_since.value_or(now);
        return *d_waiting_since;
    }

    template <typename Call>
    void attempt(const char* outcome, const Call& call)
    {
        try {
            call();
        } catch (const boost::thread_interrupted&) {
            throw;
        } catch (const std::exception& error) {
            fail(fmt::format("{} {}: {}", d_name, outcome, error.what()));
        } catch (...) {
            fail(fmt::format("{} {}, and its driver gives no reason", d_name, outcome));
        }
    }

    //! Later failures follow from the first, so only that is told.
    void fail(const std::string& reason)
    {
        const std::lock_guard lock(d_mutex);
        if (d_failure.empty()) {
            d_failure = reason;
            d_logger->error("{:s}", reason);
        }
    }

    const gr::block_sptr d_device;
    const std::string d_name;
    const std::chrono::duration<double> d_patience;

    mutable std::mutex d_mutex;
    std::string d_failure;
    //! The first call of the driver since it last moved a sample.
    std::optional<clock::time_point> d_waiting_since;
};

} // namespace

driver_guard::sptr
driver_guard::make(const gr::block_sptr& device, const std::string& name, double patience)
{
    if (!device) {
        refuse("the device is missing");
    }
    return gnuradio::make_block_sptr<driver_guard_impl>(device, name, patience);
}

} // namespace gr::gcd
