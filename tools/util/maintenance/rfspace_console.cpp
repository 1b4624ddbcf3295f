#include "tools/util/maintenance/rfspace_console.hpp"

#include "devices/rfspace/identify.hpp"
#include "devices/rfspace/network_link.hpp"
#include "devices/rfspace/usb_link.hpp"

namespace shortwave::util {

Console::Console(const Job& job, const std::string& task) : context_(job.radio, job.options), reader_(context_) {
    if (job.radio.protocol != "rfspace") job.refuse(task);
    if (job.radio.onUsb()) link_ = std::make_unique<rfspace::UsbLink>(context_, reader_);
    if (!job.radio.onUsb()) link_ = std::make_unique<rfspace::NetworkLink>(context_, reader_);
    // As the radio says, since a wrong model= would let another radio's clock be stored.
    const rfspace::Unit unit = rfspace::identify(radio(), {});
    model = unit.model;
    twoConverters = unit.twoConverters;
    if (!job.options.model.empty() && job.options.model != model.name) job.refuseModel();
}

// A radio may drop the connection when it enters its boot loader, or while the owner thinks.
rfspace::Conversation& Console::radio() {
    for (int attempt = 0; !link_->isOpen(); ++attempt) {
        try {
            link_->open(Session::Occasion::Start);
        } catch (const Unreachable&) {
            if (attempt == 10) throw;
            pause(500ms);
        }
    }
    return link_->conversation();
}

void Console::store(rfspace::Item item, const Bytes& parameters, const std::string& what) {
    rfspace::Conversation::Reply reply;
    try {
        reply = radio().set(item, parameters);
    } catch (const Unreachable&) {
        // Only using a connection shows that it has been dropped.
        hangUp();
        reply = radio().set(item, parameters);
    }
    if (!reply) throw Refused("the radio refuses " + what);
    if (reply->size() < parameters.size() || !std::equal(parameters.begin(), parameters.end(), reply->begin()))
        throw Refused("the acknowledgement of " + what + " is wrong");
}

}  // namespace shortwave::util
