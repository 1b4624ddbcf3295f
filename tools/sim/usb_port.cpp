#include "tools/sim/usb_port.hpp"

#include "tools/sim/descriptor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <umockdev.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <list>
#include <mutex>

namespace shortwave::sim {
// A copy of some of the host's memory.
using HostMemory = std::unique_ptr<UMockdevIoctlData, void (*)(gpointer)>;

struct Urb {
    HostMemory header;
    HostMemory buffer;
    UMockdevIoctlClient* client;
    Clock::time_point submitted;
    std::size_t filled = 0;

    [[nodiscard]] usbdevfs_urb& fields() const { return *reinterpret_cast<usbdevfs_urb*>(header->data); }
    [[nodiscard]] ByteSpan bytes() const { return buffer ? ByteSpan(buffer->data, buffer->data_len) : ByteSpan(); }
};

namespace {

// The host gave a bad address, or died in mid-call.
struct BadAddress : std::exception {};

HostMemory resolve(UMockdevIoctlData* holder, std::size_t offset, std::size_t size) {
    HostMemory memory(umockdev_ioctl_data_resolve(holder, offset, size, nullptr), &g_object_unref);
    if (!memory && size != 0) throw BadAddress();
    return memory;
}

// One for the process, since it lives in an environment variable.
struct Testbed {
    Testbed() : bed(umockdev_testbed_new()), root(umockdev_testbed_get_root_dir(bed), &g_free) {}
    Testbed(const Testbed&) = delete;
    Testbed& operator=(const Testbed&) = delete;
    ~Testbed() { g_object_unref(bed); }

    std::mutex mutex;
    UMockdevTestbed* bed;
    std::unique_ptr<gchar, void (*)(gpointer)> root;
    unsigned nextAddress = 2;
};

Testbed& testbed() {
    static Testbed instance;
    return instance;
}

Bytes descriptorsOf(const UsbIdentity& identity) {
    Bytes bytes{18, 1, 0x00, 0x02, 0, 0, 0, 64};
    bytes.reserve(256);  // Growing it draws a false overflow warning from GCC 12 at -O3.
    appendLittle(bytes, 2, identity.vendor);
    appendLittle(bytes, 2, identity.product);
    const auto endpoints = static_cast<Byte>(identity.endpoints.size());
    bytes.insert(bytes.end(), {0x00, 0x04, 0, identity.productName.empty() ? Byte{0} : Byte{2},
                               identity.serial.empty() ? Byte{0} : Byte{3}, 1});
    bytes.insert(bytes.end(), {9, 2, static_cast<Byte>(18 + 7 * endpoints), 0, 1, 1, 0, 0x80, 50});
    bytes.insert(bytes.end(), {9, 4, 0, 0, endpoints, 0xFF, 0xFF, 0xFF, 0});
    for (const Byte endpoint : identity.endpoints) {
        bytes.insert(bytes.end(), {7, 5, endpoint, 2});
        appendLittle(bytes, 3, identity.highSpeed ? 512 : 64);
    }
    return bytes;
}

std::string recordOf(const UsbIdentity& identity, unsigned port, unsigned address) {
    std::string descriptors;
    for (const Byte byte : descriptorsOf(identity)) descriptors += fmt::format("{:02X}", byte);
    return fmt::format(
        "P: /devices/usb1/1-{0}\nN: bus/usb/001/{1:03}\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\nE: "
        "DEVNAME=/dev/bus/usb/001/{1:03}\n"
        "E: BUSNUM=001\nE: DEVNUM={1:03}\nA: busnum=1\\n\nA: devnum={1}\\n\nA: speed={2}\\n\nA: "
        "bConfigurationValue=1\\n\n"
        "A: product={3}\\n\nA: serial={4}\\n\nH: descriptors={5}\n",
        port, address, identity.highSpeed ? 480 : 12, identity.productName, identity.serial, descriptors);
}

std::optional<std::size_t> giveString(const UsbIdentity& identity, const SetupPacket& setup, ByteSpan data) {
    if (setup.type != 0x80 || setup.request != 6 || setup.value >> 8U != 3) return std::nullopt;
    const unsigned index = setup.value & 255U;
    Bytes descriptor{0, 3};
    if (index == 0) appendLittle(descriptor, 2, 0x0409);
    for (const char letter : index == 0 ? "" : (index == 3 ? identity.serial : identity.productName))
        appendLittle(descriptor, 2, letter);
    descriptor[0] = static_cast<Byte>(descriptor.size());
    const std::size_t size = std::min(descriptor.size(), data.size());
    std::copy_n(descriptor.begin(), size, data.begin());
    return size;
}

}  // namespace

// The kernel's side of the device node. It outlives the device, to tell a host that it has gone.
struct UsbPort::Node : std::enable_shared_from_this<Node> {
    // As a kernel does, drops a host's transfers when its file is closed.
    struct OpenFile : Pinned {
        OpenFile(std::shared_ptr<Node> ownNode, const UMockdevIoctlClient* host)
            : node(std::move(ownNode)), client(host) {}
        ~OpenFile() {
            const std::scoped_lock lock(node->mutex);
            for (auto* urbs : {&node->waiting, &node->finished})
                urbs->remove_if([this](const Urb& urb) { return urb.client == client; });
            node->signalHost();
        }

        std::shared_ptr<Node> node;
        const UMockdevIoctlClient* client;
    };

    // Returns an errno value.
    int handle(UMockdevIoctlClient* client) {
        auto* const object = reinterpret_cast<GObject*>(client);
        if (g_object_get_data(object, "open-file") == nullptr) {
            g_object_set_data_full(object, "open-file", new OpenFile(shared_from_this(), client),
                                   [](gpointer file) { delete static_cast<OpenFile*>(file); });
        }
        try {
            return answer(client);
        } catch (const BadAddress&) {
            return EFAULT;
        }
    }

    int answer(UMockdevIoctlClient* client) {
        const std::scoped_lock lock(mutex);
        UMockdevIoctlData* const argument = umockdev_ioctl_client_get_arg(client);
        const auto request = umockdev_ioctl_client_get_request(client);
        if (request == USBDEVFS_REAPURBNDELAY || request == USBDEVFS_REAPURB) return reap(client, argument);
        if (!pluggedIn) return ENODEV;
        switch (request) {
            case USBDEVFS_GET_CAPABILITIES: writeLittle({resolve(argument, 0, 4)->data, 4}, 0, 4, 0x1F); return 0;
            case USBDEVFS_GETDRIVER:
                if (driverBound)
                    std::copy_n(
                        "ftdi_sio", 9,
                        resolve(argument, 0, sizeof(usbdevfs_getdriver))->data + offsetof(usbdevfs_getdriver, driver));
                return driverBound ? 0 : ENODATA;
            case USBDEVFS_IOCTL: {
                const bool attach =
                    reinterpret_cast<usbdevfs_ioctl*>(resolve(argument, 0, sizeof(usbdevfs_ioctl))->data)->ioctl_code ==
                    USBDEVFS_CONNECT;
                ++touches;
                return std::exchange(driverBound, attach) || attach ? 0 : ENODATA;
            }
            case USBDEVFS_DISCONNECT_CLAIM: driverBound = false; [[fallthrough]];
            case USBDEVFS_CLAIMINTERFACE: ++touches; return driverBound ? EBUSY : 0;
            case USBDEVFS_SUBMITURB: return submit(client, argument);
            case USBDEVFS_DISCARDURB: return discard(argument);
            case USBDEVFS_RELEASEINTERFACE:
            case USBDEVFS_SETCONFIGURATION:
            case USBDEVFS_CLEAR_HALT: return 0;
            default: return ENOTTY;
        }
    }

    int submit(UMockdevIoctlClient* client, UMockdevIoctlData* argument) {
        Urb urb{resolve(argument, 0, sizeof(usbdevfs_urb)), {nullptr, &g_object_unref}, client, Clock::now()};
        urb.buffer = resolve(urb.header.get(), offsetof(usbdevfs_urb, buffer), urb.fields().buffer_length);
        waiting.push_back(std::move(urb));
        ++touches;
        return 0;
    }

    int discard(const UMockdevIoctlData* argument) {
        gulong address = 0;
        std::memcpy(&address, argument->data, sizeof address);
        const auto urb = std::find_if(waiting.begin(), waiting.end(),
                                      [&](const Urb& other) { return other.header->client_addr == address; });
        if (urb == waiting.end()) return EINVAL;
        finish(urb, -ENOENT);
        return 0;
    }

    int reap(UMockdevIoctlClient* client, UMockdevIoctlData* argument) {
        const auto urb =
            std::find_if(finished.begin(), finished.end(), [&](const Urb& other) { return other.client == client; });
        if (urb == finished.end()) return pluggedIn ? EAGAIN : ENODEV;
        umockdev_ioctl_data_set_ptr(resolve(argument, 0, sizeof(void*)).get(), 0, urb->header.get());
        finished.erase(urb);
        signalHost();
        return 0;
    }

    void finish(std::list<Urb>::iterator urb, int status) {
        urb->fields().status = status;
        urb->fields().actual_length = static_cast<int>(urb->filled);
        finished.splice(finished.end(), waiting, urb);
        signalHost();
    }

    // libusb waits for the node to be writable, which a terminal is only while its output flows.
    void signalHost() const {
        if (terminal) tcflow(terminal.get(), finished.empty() ? TCOOFF : TCOON);
    }

    std::mutex mutex;
    std::string sysPath;
    Descriptor terminalMaster;
    Descriptor terminal;
    std::list<Urb> waiting;
    std::list<Urb> finished;
    bool pluggedIn = true;
    bool driverBound = false;
    unsigned touches = 0;
};

UsbPort::UsbPort(World& world, const UsbIdentity& identity)
    : world_(world), identity_(identity), node_(std::make_shared<Node>()) {
    Testbed& bus = testbed();
    const std::scoped_lock lock(bus.mutex, node_->mutex);
    const unsigned address = std::exchange(bus.nextAddress, bus.nextAddress % 254 + 1);
    const std::string device = fmt::format("/dev/bus/usb/001/{:03}", address);
    const std::string file = bus.root.get() + device;
    node_->sysPath = fmt::format("/sys/devices/usb1/1-{}", world.config.unit);
    node_->driverBound = world.config.quirks.kernelDriverBound;

    node_->terminalMaster = Descriptor(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    std::array<char, 64> terminalName{};
    if (unlockpt(node_->terminalMaster.get()) != 0 ||
        ptsname_r(node_->terminalMaster.get(), terminalName.data(), terminalName.size()) != 0) {
        throw std::runtime_error("cannot make a pseudo-terminal for the USB device");
    }
    node_->terminal = Descriptor(open(terminalName.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    node_->signalHost();

    UMockdevIoctlBase* const handler = umockdev_ioctl_base_new();
    const auto onIoctl = +[](UMockdevIoctlBase*, UMockdevIoctlClient* client, gpointer node) -> gboolean {
        const int error = (*static_cast<std::shared_ptr<Node>*>(node))->handle(client);
        umockdev_ioctl_client_complete(client, error != 0 ? -1 : 0, error);
        return TRUE;
    };
    const auto release = +[](gpointer node, GClosure*) { delete static_cast<std::shared_ptr<Node>*>(node); };
    g_signal_connect_data(handler, "handle-ioctl", G_CALLBACK(onIoctl), new std::shared_ptr(node_), release,
                          GConnectFlags{});
    umockdev_testbed_detach_ioctl(bus.bed, device.c_str(), nullptr);
    const bool attached = umockdev_testbed_attach_ioctl(bus.bed, device.c_str(), handler, nullptr) != 0;
    g_object_unref(handler);
    const std::string link = file + ".new";
    // Not even root may open that file for writing.
    const char* const target = world.config.quirks.accessDenied ? "/proc/sys/kernel/ostype" : terminalName.data();
    if (!attached ||
        umockdev_testbed_add_from_string(bus.bed, recordOf(identity, world.config.unit, address).c_str(), nullptr) ==
            0 ||
        symlink(target, link.c_str()) != 0 || rename(link.c_str(), file.c_str()) != 0) {
        throw std::runtime_error("umockdev cannot add the USB device");
    }
}

UsbPort::~UsbPort() {
    const std::scoped_lock lock(testbed().mutex, node_->mutex);
    node_->pluggedIn = false;
    while (!node_->waiting.empty()) node_->finish(node_->waiting.begin(), -ESHUTDOWN);
    umockdev_testbed_remove_device(testbed().bed, node_->sysPath.c_str());
    node_->terminal = Descriptor();
    node_->terminalMaster = Descriptor();
}

void UsbPort::serve(UsbFunction& function) {
    const std::scoped_lock lock(node_->mutex);
    std::set<Byte> exhausted;
    for (auto next = node_->waiting.begin(); next != node_->waiting.end();) {
        const auto urb = next++;
        const Byte endpoint = urb->fields().endpoint;
        bool stalled = false;
        if (urb->fields().type == USBDEVFS_URB_TYPE_CONTROL) {
            const ByteSpan bytes = urb->bytes();
            const SetupPacket setup{bytes[0], bytes[1], static_cast<unsigned>(readLittle(bytes, 2, 2)),
                                    static_cast<unsigned>(readLittle(bytes, 4, 2))};
            const auto text = giveString(identity_, setup, bytes.subspan(8));
            stalled = !text && !function.control(setup, bytes.subspan(8));
            urb->filled = stalled ? 0 : text.value_or(bytes.size() - 8);
        } else if (!bitOf(endpoint, 7)) {
            function.take(urb->bytes(), urb->submitted);
            urb->filled = urb->bytes().size();
        } else if (exhausted.contains(endpoint) || !function.give(endpoint, urb->bytes(), urb->filled)) {
            exhausted.insert(endpoint);
            continue;
        }
        node_->finish(urb, stalled ? -EPIPE : 0);
        ++world_.record["transfers"];
    }
}

void UsbPort::describe(Facts& facts) const {
    const std::scoped_lock lock(node_->mutex);
    facts.insert({{"usb.touches", node_->touches},
                  {"usb.driver_bound", node_->driverBound},
                  {"usb.reading", std::any_of(node_->waiting.begin(), node_->waiting.end(),
                                              [](const Urb& urb) { return bitOf(urb.fields().endpoint, 7); })}});
}

}  // namespace shortwave::sim
