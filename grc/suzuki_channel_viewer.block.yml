id: suzuki_channel_viewer
label: QT GUI Channel Viewer
category: '[Core]/Channel Models'
flags: [python, need_qt_gui]

# Parameter ids are stored in users' flowgraphs: never rename or remove one.
parameters:
-   id: name
    label: Name
    dtype: string
    default: '""'
    hide: ${ 'none' if name else 'part' }
-   id: rx_antenna
    label: Receive antenna
    dtype: int
    default: '0'
    hide: ${ 'none' if rx_antenna or tx_antenna else 'part' }
-   id: tx_antenna
    label: Transmit antenna
    dtype: int
    default: '0'
    hide: ${ 'none' if rx_antenna or tx_antenna else 'part' }
-   id: history
    label: History (s)
    dtype: real
    default: '20'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: state

asserts:
- ${ rx_antenna >= 0 }
- ${ tx_antenna >= 0 }
- ${ history > 0 }

templates:
    imports: from gnuradio import suzuki
    make: |-
        suzuki.channel_viewer(
            ${name}, rx_antenna=${rx_antenna}, tx_antenna=${tx_antenna}, history=${history})
        ${gui_hint() % f'self.{id}.widget'}
    callbacks:
    - set_antennas(${rx_antenna}, ${tx_antenna})

documentation: |-
    Shows what a Suzuki Wideband Fading Channel is doing. Connect that block's state port to this one.

    Paths: each path's power against its delay, with its mean and its shadowed level.
    Frequency response: over the sample rate, with the channel's gain.
    Power: the sum over the paths, with and without the fast fading, over the last History seconds.
    Shadowing of each path: for the 12 strongest, when there is shadowing.

    The SNR is that over the whole sample rate, from the measured input power. Antennas are numbered from 0. For smoother plots, raise "State messages per s" in the channel's Advanced tab.

file_format: 1
