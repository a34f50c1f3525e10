/* The pseudo-terminal that stands for the Mega's USB port. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "rig.h"

/* A host empties its input just after opening the port, and must not lose the banner by that.
 * The board boots once it has, or after as long as a Mega's boot loader takes.
 * With boot_loader.c fitted there is no such short cut. */
#define BOOT_LOADER_SECONDS 0.9
#define AFTER_FLUSH_SECONDS 0.05

static struct {
    const char *link;
    bool reset_on_open, open;
    int master, openings;
    double boots_at;
    char name[64];
} port = {.master = -1};

void port_configure(const char *link, bool reset_on_open)
{
    port.link = link;
    port.reset_on_open = reset_on_open;
}

bool port_plug(void)
{
    if (port.master >= 0)
        return true;
    port.master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (port.master < 0 || grantpt(port.master) || unlockpt(port.master) ||
        ptsname_r(port.master, port.name, sizeof port.name))
        return false;
    /* Once the far end has been opened and closed, reading tells whether anyone has it open. */
    struct termios modes;
    int slave = open(port.name, O_RDWR | O_NOCTTY), packets = 1;
    if (slave < 0 || tcgetattr(slave, &modes))
        return false;
    cfmakeraw(&modes);
    tcsetattr(slave, TCSANOW, &modes);
    close(slave);
    ioctl(port.master, TIOCPKT, &packets);
    /* Polling alone would miss a port that is closed and opened again at once. */
    port.openings = inotify_init1(IN_NONBLOCK);
    if (inotify_add_watch(port.openings, port.name, IN_OPEN | IN_CLOSE) < 0)
        return false;
    char target[sizeof port.name];
    if (port.link && readlink(port.link, target, sizeof target) >= 0)
        unlink(port.link); /* left by a rig that was killed */
    return !port.link || !symlink(port.name, port.link);
}

void port_unplug(void)
{
    if (port.master < 0)
        return;
    if (port.link)
        unlink(port.link);
    close(port.master);
    close(port.openings);
    port.master = -1;
    port.open = false;
    wire_clear();
}

const char *port_name(void)
{
    return port.link ? port.link : port.name;
}

bool port_is_open(void)
{
    return port.open;
}

bool port_holds_reset(void)
{
    if (port.boots_at && rig_wall_seconds() >= port.boots_at) {
        port.boots_at = 0;
        wire_clear();
    }
    return port.boots_at;
}

int port_descriptor(void)
{
    return port.master < 0 ? -1 : port.open ? port.master : port.openings;
}

/* A second program that opens a port already in use does not move DTR, so it resets nothing. */
static void watch_openings(void)
{
    struct inotify_event event;
    bool opened = false, was_free = !port.open, closed = false;
    while (read(port.openings, &event, sizeof event) == sizeof event) {
        opened |= event.mask & IN_OPEN && (was_free || closed);
        closed |= event.mask & IN_CLOSE;
    }
    if (opened) {
        port.open = true;
        wire_clear();
        if (port.reset_on_open) {
            board_request_reset();
            port.boots_at = boot_loader_fitted ? 0 : rig_wall_seconds() + BOOT_LOADER_SECONDS;
        }
    }
}

void port_exchange(void)
{
    uint8_t bytes[4096];
    if (port.master < 0)
        return;
    watch_openings();
    if (!port.open)
        return;
    while (wire_room_from_host() >= sizeof bytes) {
        ssize_t count = read(port.master, bytes, sizeof bytes);
        if (count < 0 && errno == EIO)
            port.open = false;
        if (count <= 0)
            break;
        if (bytes[0] == TIOCPKT_DATA)
            wire_from_host(bytes + 1, count - 1);
        else if (bytes[0] & TIOCPKT_FLUSHREAD && port.boots_at)
            port.boots_at = rig_wall_seconds() + AFTER_FLUSH_SECONDS;
    }
    /* What a host does not read is lost, as it is on USB. */
    size_t count = wire_to_host(bytes, sizeof bytes);
    if (count && !port.boots_at && write(port.master, bytes, count) < 0 && errno != EAGAIN)
        port.open = false;
}
