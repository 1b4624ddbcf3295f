#pragma once

#include "devices/rfspace/link.hpp"
#include "devices/rfspace/models.hpp"
#include "devices/rfspace/sample_reader.hpp"
#include "devices/run/session.hpp"
#include "tools/util/maintenance/job.hpp"

namespace shortwave::util {

// An open RFspace radio, without a session.
class Console : Pinned {
public:
    // Refuses any other radio, as one that cannot do the task.
    Console(const Job& job, const std::string& task);

    rfspace::Conversation& radio();
    // Throws Refused unless the reply begins with a copy of the parameters.
    void store(rfspace::Item item, const Bytes& parameters, const std::string& what);
    void hangUp() { link_->close(); }
    void pause(Duration duration) { context_.loop.runFor(duration); }

    rfspace::Model model{};
    bool twoConverters = false;

private:
    SessionContext context_;
    rfspace::SampleReader reader_;
    std::unique_ptr<rfspace::Link> link_;
};

}  // namespace shortwave::util
