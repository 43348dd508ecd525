# Run in a private mount namespace, in a folder that holds the link `qmi` to a pty.
# Replaces /dev and /sys with ones that show that pty as a qmi_wwan modem, and writes `events`.

mkdir dev
mount -t tmpfs none dev
touch dev/null dev/urandom dev/cdc-wdm0
mount --bind /dev/null dev/null
mount --bind /dev/urandom dev/urandom
mount --bind qmi dev/cdc-wdm0
mount --rbind dev /dev

mount -t tmpfs none /sys
device=/sys/devices/usb1/1-1
interface=$device/1-1:1.4
mkdir -p $interface /sys/bus/usb/drivers/qmi_wwan
echo 1209 > $device/idVendor
echo 0001 > $device/idProduct
echo ff > $interface/bInterfaceClass
echo 04 > $interface/bInterfaceNumber
ln -s /sys/bus/usb $device/subsystem
ln -s /sys/bus/usb $interface/subsystem
ln -s /sys/bus/usb/drivers/qmi_wwan $interface/driver

for port in usbmisc/cdc-wdm0 net/wwan0; do
    class=${port%/*}
    mkdir -p $interface/$port /sys/class/$class
    ln -s $interface/$port /sys/class/$port
    ln -s $interface $interface/$port/device
    ln -s /sys/class/$class $interface/$port/subsystem
    echo "action=add,subsystem=$class,name=${port#*/}" >> events
done
