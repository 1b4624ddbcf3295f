#include "devices/rfspace/conversation.hpp"

#include "transport/base/errors.hpp"

namespace shortwave::rfspace {
namespace {

constexpr Duration replyPatience = 1500ms;

}  // namespace

Conversation::Conversation(EventLoop& loop, std::unique_ptr<ByteLink> link)
    : loop_(loop), link_(std::move(link)), reassembler_([this](const Message& message) { dispatch(message); }) {
    link_->onBytes([this](ByteView bytes) {
        if (!bytes.empty()) lastBytes_ = Clock::now();
        emptyReads_ = bytes.empty() ? emptyReads_ + 1 : 0;
        if (!draining_) reassembler_.push(bytes);
    });
}

bool Conversation::Awaited::isAnsweredBy(const Message& message) const {
    if (message.isNak() || message.type != type) return message.isNak();
    if (type == Type::Afedri) {
        // Its overload reports have this type too.
        const bool acknowledges = AfedriCommand{message.body[1]} == AfedriCommand::Acknowledgement;
        return AfedriCommand{message.body[acknowledges ? 2 : 1]} == command;
    }
    return type == Type::Ack || message.item() == item;
}

void Conversation::dispatch(const Message& message) {
    const bool isControl = message.type == replyType || message.type == Type::Range;
    if (awaited_ && awaited_->isAnsweredBy(message)) {
        const ByteView parameters = isControl && !message.isNak() ? message.parameters() : message.body;
        if (message.isNak()) {
            reply_.reset();
        } else {
            if (!reply_) reply_.emplace();
            reply_->assign(parameters.begin(), parameters.end());
        }
        awaited_.reset();
        replied_ = true;
    }
    // An overload may show in the reply to a status request too.
    if (others_ && !message.isNak()) others_(message);
}

bool Conversation::settle(Duration patience) {
    link_->setListening(ByteLink::Listening::ForReply);
    loop_.await([this] { return !awaited_ || !isOpen() || lostFraming(); }, patience);
    setStreaming(streaming_);
    if (awaited_ && !isOpen()) throw Unreachable("it has closed the connection, or been unplugged");
    if (awaited_ && lostFraming()) throw Unreachable("its messages make no sense");
    return !std::exchange(awaited_, std::nullopt);
}

Conversation::Reply Conversation::await(const Bytes& message, Awaited awaited) {
    if (!awaited_ || settle(replyPatience)) {
        awaited_ = awaited;
        link_->send(message);
        if (settle(replyPatience)) return reply_;
    }
    throw Unreachable("it does not answer");
}

Conversation::Reply Conversation::request(Item item, const Bytes& parameters) {
    return await(encodeControl(Type::Request, item, parameters), {replyType, item});
}

Conversation::Reply Conversation::requestRange(Item item, const Bytes& parameters) {
    return await(encodeControl(Type::Range, item, parameters), {Type::Range, item});
}

Conversation::Reply Conversation::set(Item item, const Bytes& parameters) {
    return await(encodeControl(Type::Set, item, parameters), {replyType, item});
}

Conversation::Reply Conversation::exchange(Type type, const Bytes& body) {
    return await(encodeMessage(type, body), {Type::Ack, {}});
}

std::optional<std::uint32_t> Conversation::askAfedri(AfedriCommand command, Byte first, Byte second) {
    if (awaited_ && !settle(replyPatience)) throw Unreachable("it does not answer");
    awaited_ = {Type::Afedri, {}, command};
    tell(Type::Afedri, {0x02, static_cast<Byte>(command), first, second, 0, 0, 0});
    if (!settle(replyPatience) || !reply_ || AfedriCommand{(*reply_)[1]} != command) return std::nullopt;
    return static_cast<std::uint32_t>(readLittle(*reply_, 2, 4));
}

bool Conversation::greet(Duration patience) {
    awaited_ = {replyType, Item::Name};
    link_->send(encodeControl(Type::Request, Item::Name, {}));
    return settle(patience);
}

void Conversation::tell(Type type, const Bytes& body) {
    link_->send(encodeMessage(type, body));
}

void Conversation::keepAlive() {
    static constexpr std::array<Byte, 4> statusRequest{0x04, 0x20, 0x05, 0x00};
    missedKeepAlives_ = awaited_ ? missedKeepAlives_ + 1 : 0;
    if (!isOpen()) throw Unreachable("it has closed the connection, or been unplugged");
    if (missedKeepAlives_ >= 4) throw Unreachable("it does not answer");
    if (awaited_) return;
    awaited_ = {replyType, Item::Status};
    link_->send(statusRequest);
}

void Conversation::setStreaming(bool streaming) {
    streaming_ = streaming;
    link_->setListening(streaming ? ByteLink::Listening::ForStream : ByteLink::Listening::No);
}

void Conversation::drain() {
    // More than are ever in flight, so that a stall of this machine is not taken for the radio's silence.
    constexpr unsigned enoughEmptyReads = 16;
    draining_ = true;
    emptyReads_ = 0;
    lastBytes_ = Clock::now();
    link_->setListening(ByteLink::Listening::ForStream);
    const auto silent = [this] { return emptyReads_ >= enoughEmptyReads && Clock::now() - lastBytes_ > 100ms; };
    // Long enough to empty the radio's own buffer at the speed of USB.
    loop_.await([&] { return silent() || !isOpen(); }, 2s);
    draining_ = false;
    reassembler_.reset();
    awaited_.reset();
}

}  // namespace shortwave::rfspace
