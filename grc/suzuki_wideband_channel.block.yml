id: suzuki_wideband_channel
label: Suzuki Wideband Channel
category: '[Suzuki]'
flags: [python]

# Parameter ids are stored in users' flowgraphs: never rename or remove one.
parameters:
-   id: samp_rate
    label: Sample rate (Hz)
    dtype: real
    default: samp_rate
-   id: profile
    label: Profile
    dtype: string
    default: '"park1994"'
    options: ['"custom"', '"file"', '"park1994"', '"park1994-ratios"', '"epa"', '"eva"', '"etu"',
        '"tdl-a"', '"tdl-b"', '"tdl-c"', '"tdl-d"', '"tdl-e"', '"tdla30"', '"tdlb100"',
        '"tdlc300"', '"itu-pedestrian-a"', '"itu-pedestrian-b"', '"itu-vehicular-a"',
        '"itu-vehicular-b"', '"cost207-ra4"', '"cost207-ra6"', '"cost207-tu6"',
        '"cost207-tu12"', '"cost207-bu6"', '"cost207-bu12"', '"cost207-ht6"',
        '"cost207-ht12"']
    option_labels: [Typed in, From a file, park1994, park1994-ratios, epa, eva, etu, tdl-a, tdl-b, tdl-c,
        tdl-d, tdl-e, tdla30, tdlb100, tdlc300, itu-pedestrian-a, itu-pedestrian-b,
        itu-vehicular-a, itu-vehicular-b, cost207-ra4, cost207-ra6, cost207-tu6,
        cost207-tu12, cost207-bu6, cost207-bu12, cost207-ht6, cost207-ht12]
-   id: profile_file
    label: File (CSV or JSON)
    dtype: file_open
    default: ''
    hide: ${ 'none' if profile == 'file' else 'all' }
-   id: delays
    label: Delays (s)
    dtype: real_vector
    default: 0, 1e-6, 3e-6
    hide: ${ 'none' if profile == 'custom' else 'all' }
-   id: powers_db
    label: Mean powers (dB)
    dtype: raw
    default: 0, -3, -9
    hide: ${ 'none' if profile == 'custom' else 'all' }
-   id: delay_spread
    label: Delay spread (s)
    dtype: real
    default: 100e-9
    hide: ${ 'none' if str(profile).lower().startswith('tdl-') else 'all' }
-   id: sigma_db
    label: Shadowing sigma (dB)
    dtype: raw
    default: ''
    hide: ${ 'part' if sigma_db is None else 'none' }
-   id: correlation
    label: Shadowing correlation
    dtype: raw
    default: None
    options: [None, '"park1994"', '0.0']
    option_labels: [As in the profile, Table 2 of the paper, Independent]
    hide: ${ 'part' if correlation is None else 'none' }
-   id: fading
    label: Fading
    dtype: string
    default: '"block"'
    options: ['"block"', '"doppler"']
    option_labels: [Block, Doppler]
-   id: coherence_time
    label: Coherence time (s)
    dtype: real
    default: 1e-3
    hide: ${ 'none' if fading == 'block' and not interval_tag else 'part' }
-   id: doppler_from
    label: Doppler given as
    dtype: enum
    default: shift
    options: [shift, speed]
    option_labels: [Largest shift, Speed and carrier]
    hide: part
-   id: doppler
    label: Doppler shift (Hz)
    dtype: real
    default: '10'
    hide: ${ 'all' if doppler_from != 'shift' else 'none' if fading == 'doppler' else 'part' }
-   id: speed_kmh
    label: Speed (km/h)
    dtype: real
    default: '30'
    hide: ${ 'all' if doppler_from != 'speed' else 'none' if fading == 'doppler' else 'part' }
-   id: carrier_freq
    label: Carrier (Hz)
    dtype: real
    default: 900e6
    hide: ${ 'all' if doppler_from != 'speed' else 'none' if fading == 'doppler' else 'part' }
-   id: noise_from
    label: Noise given as
    dtype: enum
    default: voltage
    options: [voltage, snr]
    option_labels: [Voltage, SNR]
    hide: part
-   id: noise_voltage
    label: Noise voltage (RMS)
    dtype: real
    default: '0'
    hide: ${ 'none' if noise_from == 'voltage' else 'all' }
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '30'
    hide: ${ 'none' if noise_from == 'snr' else 'all' }
-   id: input_power
    label: Input power (linear)
    dtype: real
    default: '1'
    hide: ${ 'part' if noise_from == 'snr' else 'all' }
-   id: seed
    label: Seed
    dtype: raw
    default: '0'

-   id: shadow_time
    label: Shadow time (s)
    category: Model
    dtype: raw
    default: ''
    hide: ${ 'part' if shadow_time is None else 'none' }
-   id: k_factor
    label: Rice K (linear)
    category: Model
    dtype: raw
    default: '0'
    hide: ${ 'part' if profile == 'custom' else 'all' }
-   id: los_doppler_ratio
    label: Line shift / largest shift
    category: Model
    dtype: raw
    default: '0.7'
    hide: ${ 'part' if profile == 'custom' else 'all' }
-   id: spectrum
    label: Doppler spectra
    category: Model
    dtype: string
    default: classical
    options: [classical, flat, gauss1, gauss2]
    hide: ${ 'part' if profile == 'custom' else 'all' }
-   id: neighbour_only
    label: Correlate
    category: Model
    dtype: enum
    default: None
    options: [None, 'False', 'True']
    option_labels: [As in the profile, All pairs, Neighbours only (Hashemi)]
    hide: part
-   id: occupancy
    label: Occupancy (0 to 1)
    category: Model
    dtype: raw
    default: ''
    hide: part
-   id: clustering
    label: Clustering factor
    category: Model
    dtype: raw
    default: ''
    hide: part
-   id: normalize
    label: Unit mean power
    category: Model
    dtype: bool
    default: 'True'
    hide: part
-   id: interpolation
    label: Delays between samples
    category: Model
    dtype: string
    default: '"sinc"'
    options: ['"sinc"', '"nearest"']
    option_labels: [Interpolate, Round]
    hide: part

-   id: bypass
    label: Bypass
    category: Live
    dtype: bool
    default: 'False'
    hide: ${ 'none' if bypass else 'part' }
-   id: hold
    label: Hold gains
    category: Live
    dtype: bool
    default: 'False'
    hide: ${ 'none' if hold else 'part' }
-   id: tag_gains
    label: Tag path gains
    category: Live
    dtype: bool
    default: 'False'
    hide: part
-   id: interval_tag
    label: New interval at tag
    category: Live
    dtype: string
    default: ''
    hide: ${ 'none' if interval_tag else 'part' }
-   id: command_tag
    label: Command tag
    category: Live
    dtype: string
    default: '"command"'
    hide: part
-   id: state_rate
    label: State messages (per s)
    category: Live
    dtype: real
    default: '10'
    hide: part
-   id: buffer_size
    label: Buffer (samples)
    category: Live
    dtype: raw
    default: ''
    hide: part

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: command
    optional: true

outputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: state
    optional: true
-   domain: message
    id: path_powers
    optional: true
-   domain: message
    id: shadowing
    optional: true

asserts:
- ${ samp_rate > 0 }
- ${ coherence_time > 0 }
- ${ doppler_from != 'shift' or 0 <= doppler <= samp_rate / 10 }
- ${ doppler_from != 'speed' or 0 <= speed_kmh / 3.6 * carrier_freq / 299792458 <= samp_rate / 10 }
- ${ noise_voltage >= 0 }
- ${ input_power > 0 }
- ${ seed is None or seed >= 0 }
- ${ shadow_time is None or shadow_time > 0 }
- ${ not isinstance(sigma_db, (int, float)) or 0 <= sigma_db <= 30 }
- ${ not isinstance(correlation, (int, float)) or -1 <= correlation <= 1 }
- ${ delay_spread > 0 }
- ${ profile != 'file' or profile_file != '' }
- ${ profile != 'custom' or 0 <= min(delays) and max(delays) * samp_rate <= 2**22 }
- ${ profile != 'custom' or isinstance(powers_db, (int, float)) or len(powers_db) == len(delays) }
- ${ state_rate > 0 }
- ${ buffer_size is None or 0 <= buffer_size <= 2**22 }

# Values stand in brackets, as users type lists without them. Callbacks go through command(), which
# logs a bad value where a setter would raise and end the GUI. They use dicts because Companion
# would rewrite a keyword that has a variable's name.
templates:
    imports: from gnuradio import suzuki
    make: |-
        suzuki.suzuki_wideband_channel(
            ${samp_rate},
            suzuki.load_profile(
        % if profile() == 'custom':
                {'delays': (${delays}), 'powers_db': (${powers_db}), 'spectrum': ${spectrum},
                 'k_factor': (${k_factor or 0}), 'los_doppler_ratio': (${los_doppler_ratio or 0.7})},
        % elif profile() == 'file':
                ${profile_file},
        % else:
                ${profile},
                delay_spread=${delay_spread} if str(${profile}).lower().startswith('tdl-') else None,
        % endif
                sigma_db=(${sigma_db or None}),
                correlation=(${correlation or None}),
                neighbour_only=${neighbour_only},
                occupancy=(${occupancy or None}),
                clustering=(${clustering or None})),
            fading=${fading},
            coherence_time=${coherence_time},
        % if doppler_from == 'speed':
            doppler=(${speed_kmh}) / 3.6 * (${carrier_freq}) / 299792458,
        % else:
            doppler=${doppler},
        % endif
            shadow_time=${shadow_time or None},
        % if noise_from == 'snr':
            noise_voltage=(${input_power}) ** 0.5 * 10 ** (-(${snr_db}) / 20),
        % else:
            noise_voltage=${noise_voltage},
        % endif
            normalize=${normalize},
            interpolation=${interpolation},
            seed=${seed or None},
            tag_gains=${tag_gains},
            interval_tag=${interval_tag},
            command_tag=${command_tag},
            state_rate=${state_rate},
            buffer_size=${buffer_size or None})
        self.${id}.set_bypass(${bypass})
        self.${id}.set_hold(${hold})
    callbacks:
    - "command({'samp_rate': ${samp_rate}})"
    - |-
        command({\
        % if profile() == 'custom':
        'profile': {'delays': (${delays}), 'powers_db': (${powers_db}), 'spectrum': ${spectrum}, \
        'k_factor': (${k_factor or 0}), 'los_doppler_ratio': (${los_doppler_ratio or 0.7})}, \
        % elif profile() == 'file':
        'profile': ${profile_file}, \
        % else:
        'profile': ${profile}, \
        'delay_spread': ${delay_spread} if str(${profile}).lower().startswith('tdl-') else None, \
        % endif
        'sigma_db': (${sigma_db or None}), 'correlation': (${correlation or None}), \
        'neighbour_only': ${neighbour_only}, 'occupancy': (${occupancy or None}), \
        'clustering': (${clustering or None})})
    - "command({'fading': ${fading}})"
    - "command({'coherence_time': ${coherence_time}})"
    - |-
        % if doppler_from == 'speed':
        command({'doppler': (${speed_kmh}) / 3.6 * (${carrier_freq}) / 299792458})\
        % else:
        command({'doppler': ${doppler}})\
        % endif
    - "command({'shadow_time': ${shadow_time or None}})"
    - |-
        % if noise_from == 'snr':
        command({'noise_voltage': (${input_power}) ** 0.5 * 10 ** (-(${snr_db}) / 20)})\
        % else:
        command({'noise_voltage': ${noise_voltage}})\
        % endif
    - "command({'normalize': ${normalize}})"
    - "command({'interpolation': ${interpolation}})"
    - "command({'seed': ${seed or None}})"
    - "command({'bypass': ${bypass}})"
    - "command({'hold': ${hold}})"
    - set_tag_gains(bool(${tag_gains}))

documentation: |-
    A wideband radio channel: a tapped delay line whose paths fade (Rayleigh or Rice) and are shadowed (lognormal, correlated between paths). One complex sample comes out for each that goes in. If a delay lies between samples, all are 11 samples later, and tags move with them.

    Profile: a built-in one, a CSV or JSON file, your own typed in, or a variable that holds a name or a path. Lists need no brackets. A single power, sigma or K applies to every path.

    Shadowing sigma: the standard deviation in dB, up to 30. Empty keeps the profile's own; the 3GPP, ITU and COST 207 profiles have none.

    Shadowing correlation: of the linear shadowing between paths. A number, a matrix [[1, 0.5], [0.5, 1]], or a table by delay gap in seconds {0.2e-6: 0.5, 1e-6: 0.3}.

    Fading: Block draws new gains every coherence time, or at each "New interval at tag" (such as packet_len). Doppler moves them smoothly; the shift may be up to a tenth of the sample rate.

    Noise: an RMS voltage, or a mean SNR over the whole sample rate for the input power that you state.

    Seed: a whole number from 0 replays the run. Empty picks one and prints it.

    Shadow time: how long the shadowing stays correlated. Empty is a new draw per interval (Block) or 100 / Doppler shift.

    Occupancy and clustering: modified Poisson arrivals, in Block fading. Empty keeps every path present.

    Buffer: empty is 10 ms of samples, up to 65536. Large is faster. Use 0 in front of a transmitter, for the least delay.

    Port command: a PMT dict or pair, such as (doppler . 70.0). Keys: profile, sigma_db, correlation, fading, coherence_time, doppler, shadow_time, noise_voltage, samp_rate, seed, bypass, hold, redraw. A stream tag named "command" takes the same values and acts on its own sample. A bad command is logged and changes nothing.

    Ports state, path_powers, shadowing: PDUs in dB for a QT GUI Time Sink of type Float Message. They carry the frequency response from -samp_rate/2 to samp_rate/2, each path's power, and each path's shadowing.

file_format: 1
