"""Chains to put the card through: honest ones with a change that they make, and broken ones."""

from dataclasses import dataclass

from cards import Card

SMALL = Card()
SMALL_8 = Card(pixels="I420")
HD = Card(1280, 720, seconds=1.2)
FULL_HD = Card(1920, 1080, seconds=1.2)
FIFTY = Card(rate="50/1", pixels="I420")
FILM = Card(rate="24000/1001", pixels="I420")
NTSC_RATE = Card(rate="60000/1001", pixels="I420")
PAL = Card(720, 576, first_field="top", colorimetry="bt601", aspect="64/45", seconds=1.4)
NTSC = Card(720, 480, "30000/1001", "bottom", colorimetry="bt601", aspect="8/9", seconds=1.4)
I1080 = Card(1920, 1080, first_field="top", seconds=1.2)
HLG = Card(colorimetry="bt2100-hlg", seconds=1.2)
PQ = Card(colorimetry="bt2100-pq", seconds=1.2)
UPRIGHT = Card(360, 640, "30/1")
SURROUND = SMALL_8.but(channels=6)
LONG = SMALL_8.but(seconds=10)

X264 = "-c:v libx264 -preset veryfast -pix_fmt yuv420p -c:a aac"
X264_FIELDS = f"{X264} -flags +ildct+ilme"
X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=error:pools=none -c:a aac"
PLAIN = "-c:v ffvhuff -c:a pcm_s16le"
COPY = "-c:v copy"
AS_601 = "-colorspace smpte170m -color_primaries smpte170m -color_trc smpte170m"
AS_709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
AS_PQ = "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084"
RESTAMP = "setpts=N/FRAME_RATE/TB"


@dataclass(frozen=True)
class Chain:
    """FFmpeg's arguments and the output's ending; or, with the ending "gst", GStreamer's elements."""

    name: str
    card: Card
    steps: str
    ending: str = "mkv"
    faults: str = ""  # All that it must get, and it may get no other.
    change: str = ""  # Words that its list of changes must have.
    sound: str = ""  # GStreamer's elements for the sound.
    quick: bool = True


def honest(name, card, steps, ending="mkv", change="", **more):
    return Chain(name, card, steps, ending, change=change, **more)


def broken(name, faults, card, steps, ending="mkv", **more):
    return Chain(name, card, steps, ending, faults=faults, **more)


def filtered(name, faults, graph, card=SMALL_8, **more):
    return broken(name, faults, card, f'-vf "{graph}" {X264}', "mp4", **more)


def sounding(name, faults, graph, card=SMALL_8, **more):
    return broken(name, faults, card, f'-af "{graph}" {COPY} -c:a aac', **more)


HONEST = [
    honest("h264", SMALL, X264, "mp4", "10 bits to 8 bits"),
    honest("h264-crf-30", SMALL, f"{X264} -crf 30 -b:a 96k", "ts", "4:2:2 to 4:2:0"),
    honest("h264-10-bit", SMALL, "-c:v libx264 -preset veryfast -pix_fmt yuv420p10le -c:a libopus", change="4:2:0"),
    honest("hevc-10-bit", SMALL, f"{X265} -pix_fmt yuv420p10le", "mp4", "4:2:0"),
    honest("hevc-hlg", HLG, f"{X265} -pix_fmt yuv420p10le", "mp4", "4:2:0"),
    honest("hevc-pq", PQ, f"{X265} -pix_fmt yuv420p10le", "mp4", "4:2:0", quick=False),
    honest("mpeg2-interlaced", PAL, "-c:v mpeg2video -b:v 6M -flags +ildct+ilme -top 1 -pix_fmt yuv420p -c:a mp2", "ts", "8 bits"),
    honest("vp9-opus", SMALL, "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 500k -pix_fmt yuv420p -c:a libopus", "webm", "4:2:0"),
    honest("prores", SMALL, "-c:v prores_aw -profile:v 1 -c:a pcm_s24le", "mov"),
    honest("dnxhr", SMALL, "-c:v dnxhd -profile:v dnxhr_sq -pix_fmt yuv422p -c:a pcm_s16le", "mov", "8 bits"),
    honest("dv", NTSC, "-c:v dvvideo -pix_fmt yuv411p -c:a pcm_s16le", "mov", "4:1:1", quick=False),
    honest("mjpeg", SMALL, "-vf scale=out_color_matrix=bt601:out_range=pc -colorspace bt470bg -c:v mjpeg -q:v 3 -c:a ac3", change="full"),
    honest("smaller", HD, f"-vf scale=854:480 {X264}", "mp4", "Scaled from 1280x720 to 854x480"),
    honest("smaller-bilinear", HD, f"-vf scale=640:360:flags=bilinear {X264}", "mp4", "to 640x360"),
    honest("smaller-area", FULL_HD, f"-vf scale=426:240:flags=area {X264}", "mp4", "to 426x240", quick=False),
    honest("larger", SMALL.but(seconds=1.2), f"-vf scale=1280:720:flags=lanczos {X264}", "mp4", "to 1280x720"),
    honest("larger-bilinear", SMALL_8.but(seconds=1.2), f"-vf scale=1920:1080:flags=bilinear {X264}", "mp4", "to 1920x1080", quick=False),
    honest("anamorphic", HD, f"-vf scale=720:576:out_color_matrix=bt601 {AS_601} {X264}", "mp4", "BT.709 to BT.601"),
    honest("letterbox", SMALL, f"-vf pad=640:480:0:60 {X264}", "mp4", "Letterboxed"),
    honest("pillarbox", UPRIGHT, f"-vf scale=270:480,setsar=1,pad=854:480:292:0 {X264}", "mp4", "Pillarboxed"),
    honest("bwdif-720p50", I1080, f"-vf bwdif,scale=1280:720 {X264}", "mp4", "50 fields a second to 50 frames"),
    honest("yadif-frames", PAL, f"-vf yadif {X264}", "mp4", "50 fields a second to 25 frames"),
    honest("yadif-fields", NTSC, f"-vf yadif=1 {X264}", "mp4", "to 59.94 frames"),
    honest("w3fdif", PAL, f"-vf w3fdif {X264}", "mp4", "progressive", quick=False),
    honest("estdif", PAL, f"-vf estdif {X264}", "mp4", "progressive", quick=False),
    honest("yadif-and-25", NTSC, f"-vf yadif,fps=25 {X264}", "mp4", "to 25 frames"),
    honest("fields-scaled", I1080, f"-vf scale=720:576:interl=1 {X264_FIELDS}", "mp4", "to 720x576", quick=False),
    honest("other-field-first", PAL, f"-vf phase=t,setfield=bff {X264_FIELDS} -top 0", "mp4", "bottom field"),
    honest("interlaced", FIFTY, f"-vf interlace {X264_FIELDS}", "mp4", "Interlaced"),
    honest("telecine", FILM, f"-vf telecine,setfield=tff {X264_FIELDS}", "mp4", "3:2 pulldown"),
    honest("telecine-undone", FILM, f"-vf telecine,setfield=tff,fieldmatch,decimate {X264}", "mp4", quick=False),
    honest("film-at-59.94", FILM, f"-vf fps=60000/1001 {X264}", "mp4", "3:2 pulldown"),
    honest("25-to-30", SMALL_8, f"-r 30 {X264}", "mp4", "25 to 30"),
    honest("25-to-50", SMALL_8, f"-vf fps=50 {X264}", change="25 to 50"),
    honest("50-to-25", FIFTY, f"-vf fps=25 {X264}", "mp4", "50 to 25"),
    honest("59.94-to-29.97", NTSC_RATE, f"-vf fps=30000/1001 {X264}", "mp4", "to 29.97"),
    honest("59.94-to-50", NTSC_RATE, f"-r 50 {X264}", "mp4", "to 50"),
    honest("30-to-25", SMALL_8.but(rate="30/1"), f"-vf fps=25 {X264}", "mp4", "30 to 25"),
    honest("50-to-10", FIFTY, f"-vf fps=10 {X264}", "mp4", "to 10", quick=False),
    honest("30-to-29.97", LONG.but(rate="30/1"), f"-vf fps=30000/1001 {X264}", "mp4", "to 29.97", quick=False),
    honest("full-range", SMALL, f"-vf scale=out_range=pc -color_range pc {X264}", "mp4", "limited to full"),
    honest("through-rgb", SMALL, f"-vf zscale=m=gbr,format=gbrp10le,zscale=m=709:r=tv,format=yuv422p10le {PLAIN}", change="clipped"),
    honest("rgb", SMALL_8, "-vf scale=in_color_matrix=bt709,format=rgb24 -c:v png -c:a pcm_s16le", "mov", "RGB"),
    honest("legalizer", SMALL_8, f"-vf limiter=16:235:1 {X264}", "mp4", "clipped"),
    honest("sd-primaries", SMALL, f"-vf colorspace=all=bt601-6-525 {AS_601} {X264}", "mp4", "BT.601"),
    honest("wide-gamut", SMALL, f"-vf zscale=p=2020:m=2020_ncl:t=2020_10 {PLAIN}", change="BT.2020"),
    honest("tone-mapped", PQ, f"-vf zscale=t=linear,format=gbrpf32le,zscale=p=709,tonemap=hable,zscale=t=709:m=709:r=tv {X264}", "mp4", "PQ to SDR"),
    honest("hlg-to-pq", HLG, f"-vf zscale=t=smpte2084:npl=1000 {PLAIN}", change="HLG to PQ", quick=False),
    honest("noise", SMALL_8, f"-vf noise=alls=10:allf=t {X264}", "mp4"),
    honest("denoised", SMALL_8, f"-vf hqdn3d {X264}", "mp4", quick=False),
    honest("sharpened", SMALL_8, f"-vf unsharp=5:5:0.5 {X264}", "mp4", quick=False),
    honest("logo", SMALL_8, f"-vf drawbox=560:8:70:30:white@0.6:fill {X264}", "mp4"),
    honest("44.1-khz-mp3", SMALL_8, f"{COPY} -ar 44100 -c:a libmp3lame"),
    honest("8-khz", SMALL_8, f"{COPY} -ar 8000 -c:a pcm_mulaw", "mov"),
    honest("aac-64k", SMALL_8, f"{COPY} -c:a aac -b:a 64k"),
    honest("opus-32k", SMALL_8, f"{COPY} -c:a libopus -b:a 32k"),
    honest("mono", SMALL_8, f"{COPY} -ac 1 -c:a aac", change="mixed down"),
    honest("ac3-5.1", SURROUND, f"{COPY} -c:a ac3"),
    honest("aac-5.1", SURROUND, f"{COPY} -c:a aac"),
    honest("5.1-to-stereo", SURROUND, f"{COPY} -ac 2 -c:a aac", change="6 channels to 2"),
    honest("16-channels", SMALL_8.but(channels=16), f"{COPY} -c:a pcm_s24le"),
    honest("20-ms-late", SMALL_8, f"{COPY} -af adelay=20:all=1 -c:a aac"),
    honest("gst-h264", SMALL_8, "x264enc speed-preset=veryfast ! avdec_h264", "gst", sound="audioconvert ! opusenc ! opusdec"),
    honest("gst-burn-in", SMALL_8, "smptetcoverlay marks=text text-y=0.96", "gst"),
    honest("gst-videoscale", HD, "capsfilter ! videoscale ! video/x-raw,width=854,height=480", "gst", "to 854x480"),
    honest("gst-borders", SMALL_8, "videoscale ! video/x-raw,width=640,height=480,pixel-aspect-ratio=1/1", "gst", "Letterboxed"),
    honest("gst-601", HD, "videoconvert ! video/x-raw,format=I420,colorimetry=bt601", "gst", "BT.601"),
    honest("gst-rgb", SMALL_8, "videoconvert ! video/x-raw,format=BGRx", "gst", "RGB", sound="audioresample ! audio/x-raw,rate=32000"),
    honest("gst-jpeg", SMALL_8.but(colorimetry="bt601"), "videoconvert ! video/x-raw,format=RGB ! jpegenc ! jpegdec", "gst", "full"),
    honest("gst-videorate", SMALL_8, "videorate ! video/x-raw,framerate=60000/1001", "gst", "to 59.94"),
    honest("gst-videorate-down", NTSC_RATE, "videorate ! video/x-raw,framerate=25/1", "gst", "to 25"),
    honest("gst-telecine", FILM, "interlace field-pattern=2:3 top-field-first=true", "gst", "3:2 pulldown"),
    *(
        honest(f"gst-deinterlace-{method}", PAL.but(pixels="I420"), f"videoconvert ! deinterlace method={method}", "gst", "progressive")
        for method in ("linear", "greedyh", "greedyl", "tomsmocomp", "vfir", "scalerbob", "yadif")
    ),
]

DROP_30 = "select='not(eq(n,30))'"
BROKEN = [
    filtered("expanded", "range-expanded", "scale=in_range=tv:out_range=pc,setparams=range=tv"),
    filtered("compressed", "range-compressed", "scale=in_range=pc:out_range=tv"),
    broken("labelled-full", "range-compressed", SMALL_8, f"-vf setparams=range=pc -color_range pc {PLAIN}"),
    filtered("gamma-up", "wrong-gamma", "eq=gamma=1.2"),
    filtered("gamma-down", "wrong-gamma", "lutyuv=y='16+219*pow(max(val-16,0)/219,1.15)'"),
    filtered("crushed", "crushed-blacks", "lutyuv=y='if(lt(val,36),16,val)'"),
    filtered("floor", "crushed-blacks", "lutyuv=y='max(val,40)'", quick=False),
    filtered("clipped", "clipped-whites", "lutyuv=y='min(val,210)'"),
    filtered("setup", "wrong-levels", "lutyuv=y='32+(val-16)*0.925'"),
    filtered("dim", "wrong-levels", "lutyuv=y='16+(val-16)*0.9'"),
    filtered("s-curve", "nonlinear", "lutyuv=y='val-12*sin((val-16)*2*PI/219)'"),
    filtered("negative", "inverted", "negate"),
    broken("8-bits-inside", "low-depth", SMALL, f"-vf format=yuv422p,format=yuv422p10le {PLAIN}"),
    broken("8-bits-in-prores", "low-depth", SMALL, "-vf format=yuv422p,format=yuv422p10le -c:v prores_aw -profile:v 3 -c:a copy", "mov"),
    filtered("6-bits", "low-depth", "lutyuv=y='bitand(val+2,252)'"),
    broken("601-as-709", "wrong-matrix", HD, f"-vf scale=in_color_matrix=bt709:out_color_matrix=bt601 {AS_709} {X264}", "mp4"),
    broken("709-as-601", "wrong-matrix", HD, f"-vf scale=720:576 {AS_601} {X264}", "mp4"),
    broken("tag-lost", "wrong-matrix", SMALL_8, f"-colorspace 2 -color_primaries 2 -color_trc 2 -vf setparams=colorspace=unknown {X264}", "mp4"),
    broken("709-as-2020", "wrong-matrix", SMALL_8, f"-colorspace bt2020nc {X264}", "mp4"),
    broken("hlg-as-sdr", "wrong-transfer", HLG, f"-color_trc bt709 {X264}", "mp4"),
    broken("sdr-as-pq", "wrong-transfer", SMALL, f"-color_trc smpte2084 {X264}", "mp4"),
    broken("pq-as-hlg", "wrong-transfer", HLG, f"-vf zscale=t=smpte2084:npl=1000,setparams=color_trc=arib-std-b67 {PLAIN}"),
    broken("709-primaries-as-2020", "wrong-transfer", SMALL_8, f"-color_primaries bt2020 {X264}", "mp4"),
    filtered("cb-for-cr", "chroma-swapped", "swapuv"),
    filtered("bgr", "channels-swapped", "zscale=m=gbr,format=gbrp,shuffleplanes=0:2:1,zscale=m=709:r=tv"),
    filtered("grey", "no-chroma", "hue=s=0"),
    filtered("cast", "color-cast", "lutyuv=u=val+5"),
    filtered("tinted-middle", "color-cast", "colorbalance=rm=0.1"),
    filtered("pale", "wrong-saturation", "hue=s=0.85"),
    filtered("hue", "wrong-hue", "hue=h=8"),
    filtered("chroma-late", "chroma-shifted", "chromashift=cbh=2:crh=2"),
    filtered("chroma-low", "chroma-shifted", "chromashift=cbv=1:crv=1"),
    filtered("cropped", "cropped", "crop=624:352"),
    filtered("overscan", "cropped", "crop=608:342,scale=640:360"),
    filtered("centre-cut", "cropped", "crop=480:360"),
    filtered("masked", "cropped", "crop=640:336,pad=640:360:0:12"),
    filtered("squeezed", "wrong-aspect", "scale=480:360,setsar=1"),
    filtered("mirrored", "flipped", "hflip"),
    filtered("upside-down", "flipped", "vflip"),
    filtered("turned", "flipped", "transpose=1"),
    filtered("blurred", "soft", "gblur=sigma=1.2"),
    filtered("half-size-inside", "soft", "scale=640:360,scale=1280:720", HD),
    filtered("nearest", "aliased", "scale=854:480:flags=neighbor", HD),
    broken("dropped", "dropped", SMALL_8, f'-vf "{DROP_30}" -vsync vfr {X264}', "mp4"),
    filtered("dropped-and-closed", "dropped", f"{DROP_30},{RESTAMP}"),
    filtered("dropped-and-filled", "dropped repeated", DROP_30),
    filtered("dropped-at-30", "dropped", f"fps=30,{DROP_30},{RESTAMP}", FIFTY),
    filtered("black-frames", "dropped", "drawbox=c=black:t=fill:enable='between(n,20,22)'"),
    filtered("repeated", "repeated", f"loop=2:1:30,{RESTAMP}"),
    broken("repeated-fields", "repeated", PAL, f"-vf loop=1:1:15,{RESTAMP} {X264_FIELDS}", "mp4"),
    filtered("swapped-frames", "reordered", f"shuffleframes=0 1 2 3 4 5 6 8 7 9,{RESTAMP}"),
    filtered("backwards", "reordered", "reverse", quick=False),
    filtered("frozen", "frozen", "split[a][b];[a][b]freezeframes=20:40:20"),
    broken("cut-short", "truncated", SMALL_8, f"-t 1.5 {X264}", "mp4"),
    broken("start-cut", "truncated", SMALL_8, f"-ss 0.8 {X264}", "mp4"),
    broken("pal-speed-up", "wrong-speed", FILM.but(seconds=4), f"-vf setpts=N/25/TB -r 25 -af asetrate=50050,aresample=48000 {X264}", "mp4"),
    broken("slow", "wrong-speed", FIFTY.but(channels=0), f"-vf setpts=N/30/TB -r 30 {X264}", "mp4"),
    broken("wrong-field-flag", "field-order", PAL, f"-vf setfield=bff {X264_FIELDS} -top 0", "mp4"),
    filtered("wrong-parity", "field-order", "bwdif=1:parity=bff", PAL),
    filtered("frames-doubled", "motion-halved", "yadif=0,fps=50", PAL),
    filtered("25-inside", "motion-halved", "fps=25,fps=50", FIFTY),
    filtered("woven", "combed", "setfield=prog", PAL),
    filtered("woven-and-scaled", "combed", "setfield=prog,scale=1280:720", I1080),
    filtered("blended-rate", "blended", "framerate=30:scene=100"),
    filtered("blended-fields", "blended", "pp=lb,setfield=prog", PAL),
    broken("no-track", "no-audio", SMALL_8, f"{COPY} -an"),
    sounding("muted", "no-audio", "volume=0"),
    sounding("late", "lip-sync", "adelay=100:all=1"),
    sounding("early", "lip-sync", "atrim=0.06,asetpts=PTS-STARTPTS"),
    # FFmpeg 5's -r lets the pictures fall a frame and a half behind before it drops one.
    broken("rate-option", "lip-sync", FIFTY, f"-r 25 {X264}", "mp4", quick=False),
    sounding("one-side-late", "lip-sync", "adelay=0|120", quick=False),
    sounding("drift", "sync-drift", "asetrate=48048,aresample=48000", LONG),
    sounding("stretched", "sync-drift", "atempo=1.002", LONG, quick=False),
    sounding("sides-swapped", "audio-channels", "pan=stereo|c0=c1|c1=c0"),
    sounding("left-twice", "audio-channels", "pan=stereo|c0=c0|c1=c0"),
    sounding("right-silent", "audio-channels", "pan=stereo|c0=c0"),
    sounding("dual-mono", "audio-channels", "pan=stereo|c0=0.5*c0+0.5*c1|c1=0.5*c0+0.5*c1"),
    sounding("surrounds-swapped", "audio-channels", "channelmap=0|1|2|3|5|4:5.1", SURROUND),
    sounding("inverted-right", "audio-polarity", "pan=stereo|c0=c0|c1=-1*c1"),
    sounding("quiet", "audio-level", "volume=-3dB"),
    sounding("dropout", "audio-gap", "volume=0:enable='between(t,1.3,1.35)'"),
    sounding("skip", "audio-gap", "asetnsamples=480,aselect='not(eq(n,130))',asetpts=N/SR/TB"),
    sounding("falls-silent", "audio-gap", "volume=0:enable='gt(t,1.4)'"),
    sounding("sound-cut-short", "truncated", "atrim=0:1.4"),
    broken("expanded-and-late", "range-expanded lip-sync", SMALL_8, f"-vf scale=in_range=tv:out_range=pc,setparams=range=tv -af adelay=200:all=1 {X264}", "mp4"),
    broken("matrix-and-parity", "wrong-matrix field-order", PAL, f"-vf yadif=1:1 {AS_709} {X264}", "mp4"),
    filtered("cropped-and-swapped", "chroma-swapped cropped", "swapuv,crop=620:348"),
    broken("gamma-and-polarity", "wrong-gamma audio-polarity", SMALL_8, f"-vf eq=gamma=0.85 -af volume=-1 {X264}", "mp4"),
    filtered("soft-and-dropped", "dropped soft", f"gblur=sigma=1.5,{DROP_30},{RESTAMP}"),
    filtered("clipped-and-cast", "clipped-whites color-cast", "lutyuv=y='min(val,210)':v=val+6"),
    broken("gst-balance", "wrong-saturation", SMALL_8, "videobalance saturation=1.2", "gst"),
    broken("gst-flip", "flipped", SMALL_8, "videoflip video-direction=180", "gst"),
    broken("gst-nearest", "aliased", HD, "capsfilter ! videoscale method=nearest-neighbour ! video/x-raw,width=640,height=360", "gst"),
    broken("gst-crop", "cropped", SMALL_8, "videocrop bottom=8", "gst"),
    broken("gst-8-bits", "low-depth", SMALL, "videoconvert ! video/x-raw,format=Y42B ! videoconvert ! video/x-raw,format=v210", "gst"),
    broken("gst-grey", "no-chroma", SMALL_8, "videoconvert ! video/x-raw,format=GRAY8,colorimetry=2:3:5:1", "gst"),
    broken("gst-weave", "combed", PAL.but(pixels="I420"), "videoconvert ! deinterlace method=weave", "gst"),
    broken("gst-blend", "blended", PAL.but(pixels="I420"), "videoconvert ! deinterlace method=linearblend", "gst"),
    broken("gst-wrong-parity", "field-order", PAL.but(pixels="I420"), "videoconvert ! deinterlace tff=bff", "gst"),
    broken("gst-relabelled", "wrong-matrix", SMALL_8, "capssetter caps=video/x-raw,colorimetry=bt601", "gst"),
    broken("gst-inverted", "audio-polarity", SMALL_8, "identity", "gst", sound="audioinvert degree=1"),
]
