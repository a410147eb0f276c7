"""Chains put together by chance from honest steps, with or without one fault."""

import random
from fractions import Fraction

from cards import Card
from chains import RESTAMP, Chain

CARDS = [
    Card(),
    Card(rate="50/1", pixels="I420"),
    Card(rate="30000/1001", pixels="I420"),
    Card(rate="24000/1001"),
    Card(640, 480, "60000/1001", pixels="I420", colorimetry="bt601"),
    Card(360, 640, "30/1", pixels="I420"),
    Card(960, 540, "24/1", pixels="I420"),
    Card(720, 576, first_field="top", colorimetry="bt601", aspect="64/45"),
    Card(720, 480, "30000/1001", "bottom", "I420", "bt601", "8/9"),
]
RATES = ["24000/1001", "24", "25", "30000/1001", "30", "50", "60000/1001"]
VIDEO = [
    ("-c:v libx264 -preset veryfast -crf {crf} -pix_fmt yuv420p", ["mp4", "mkv", "ts"]),
    ("-c:v libx264 -preset superfast -crf {crf} -pix_fmt yuv422p10le", ["mp4", "mkv"]),
    ("-c:v libx265 -preset ultrafast -crf {crf} -x265-params log-level=error:pools=none -pix_fmt yuv420p", ["mp4", "mkv"]),
    ("-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf {crf} -b:v 2M -pix_fmt yuv420p", ["mkv"]),
    ("-c:v mpeg2video -q:v 3 -pix_fmt yuv420p", ["mkv"]),
    ("-c:v prores_aw -profile:v 2 -pix_fmt yuv422p10le", ["mov"]),
    ("-c:v ffvhuff -pix_fmt yuv444p", ["mkv"]),
]
SOUND = {
    "mp4": ["aac", "aac -b:a 96k", "ac3"],
    "mkv": ["aac", "libopus", "mp2", "ac3", "flac", "libvorbis"],
    "ts": ["aac", "mp2", "ac3"],
    "mov": ["pcm_s24le", "aac"],
}


def picture_faults(chance):
    pick = chance.choice
    return {
        "range-expanded": "scale=in_range=tv:out_range=pc,setparams=range=tv",
        "range-compressed": "scale=in_range=pc:out_range=tv",
        "wrong-gamma": f"format=yuv422p,eq=gamma={pick([0.75, 0.85, 1.15, 1.4])}",
        "crushed-blacks": f"format=yuv422p,lutyuv=y='if(lt(val,{chance.randint(30, 45)}),16,val)'",
        "clipped-whites": f"format=yuv422p,lutyuv=y='min(val,{chance.randint(200, 220)})'",
        "wrong-levels": f"format=yuv422p,lutyuv=y='16+(val-16)*{pick([0.8, 0.9, 0.95])}'",
        "chroma-swapped": "swapuv",
        "no-chroma": "hue=s=0",
        "color-cast": f"format=yuv422p,lutyuv={pick('uv')}=val{pick('+-')}{chance.randint(4, 12)}",
        "wrong-saturation": f"hue=s={pick([0.6, 0.9, 1.1, 1.2])}",
        "wrong-hue": f"hue=h={pick([-20, -5, 5, 12])}",
        "cropped": pick(["crop=iw-16:ih", "crop=iw:ih-12:0:0", "crop=iw*0.9:ih*0.9"]),
        "wrong-aspect": f"setsar=sar*{pick(['3/4', '4/3', '21/20'])}",
        "flipped": pick(["hflip", "vflip", "hflip,vflip"]),
    }


def final_faults(chance, rate):
    """These come after the other steps, which could otherwise hide them."""
    frame = chance.randint(round(0.7 * rate), round(1.5 * rate))
    lost = max(1, round(rate / 20))
    return {
        "dropped": f"select='not(between(n,{frame},{frame + lost}))',{RESTAMP}",
        "repeated": f"loop={lost + 1}:1:{frame},{RESTAMP}",
        "frozen": f"split[a][b];[a][b]freezeframes={frame}:{frame + round(0.6 * rate)}:{frame}",
        "truncated": "trim=0:1.7",
        "chroma-shifted": f"format=yuv420p,chromashift=cbh={chance.choice([-3, 3])}:crh=3",
        "soft": f"gblur=sigma={chance.choice([1.8, 2.5])}",
    }


def sound_faults(chance):
    pick = chance.choice
    return {
        "lip-sync": pick([f"adelay={chance.randint(120, 600)}:all=1", f"atrim={chance.randint(90, 240) / 1000},asetpts=PTS-STARTPTS"]),
        "no-audio": "volume=0",
        "audio-channels": pick(["pan=stereo|c0=c1|c1=c0", "pan=stereo|c0=c0|c1=c0", "pan=stereo|c1=c1"]),
        "audio-polarity": pick(["volume=-1", "pan=stereo|c0=-1*c0|c1=c1"]),
        "audio-level": f"volume={pick([-12, -4, 3, 6])}dB",
        "audio-gap": f"volume=0:enable='between(t,1.2,{pick([1.26, 1.4, 1.7])})'",
    }


def random_chain(seed):
    """An odd seed has a fault."""
    chance = random.Random(seed)
    card = chance.choice(CARDS)
    rate = card.fps
    steps, sound, tags = [], [], ""
    if card.first_field:
        fields = chance.random() < 0.6
        steps.append(chance.choice(["yadif", "bwdif"]) + f"={int(fields)}")
        rate *= 1 + fields
    first = len(steps)

    width, height = card.width, card.height
    if chance.random() < 0.6:
        factor = chance.choice([0.6, 2 / 3, 0.75, 0.9, 1.2, 1.5])
        width, height = (round(size * factor / 4) * 4 for size in (width, height))
        steps.append(f"scale={width}:{height}:flags={chance.choice(['bicubic', 'lanczos', 'bilinear', 'spline', 'area'])}")
    if chance.random() < 0.25:
        matrix = "smpte170m" if card.colorimetry == "bt709" else "bt709"
        steps.append(f"zscale=m={'170m' if matrix == 'smpte170m' else '709'}")
        tags = f"-colorspace {matrix}"
    if chance.random() < 0.2:
        steps.append(chance.choice(["pad=iw:ih+96:0:48", "pad=iw+128:ih:64:0"]))
    if chance.random() < 0.2:
        steps.append(chance.choice(["noise=alls=5:allf=t", "hqdn3d=2:2:3:3", "unsharp=3:3:0.3"]))
    if chance.random() < 0.4:
        new = chance.choice([other for other in RATES if not (card.first_field and rate == card.fps and Fraction(other) > 1.7 * rate)])
        steps.append(f"fps={new}")
        rate = Fraction(new)
    if chance.random() < 0.3:
        sound.append(f"aresample={chance.choice([32000, 44100])}")

    fault = ""
    if seed % 2:
        early, late, audible = picture_faults(chance), final_faults(chance, float(rate)), sound_faults(chance)
        fault = chance.choice([*early, *late, *audible])
        if fault in early:
            steps.insert(first, early[fault])
        elif fault in late:
            steps.append(late[fault])
        else:
            sound.insert(0, audible[fault])

    video, endings = chance.choice(VIDEO)
    if card.pixels != "I420" and "10le" in video:
        # An 8-bit step would be a second fault.
        steps = [step for step in steps if not step.startswith("noise")]
        if any(step.startswith("format=") for step in steps):
            video, endings = VIDEO[0]
    ending = chance.choice(endings)
    codec = chance.choice(SOUND[ending])
    if codec == "libopus":
        sound = [step for step in sound if not step.startswith("aresample")]
    graphs = f'-vf "{",".join(steps) or "null"}" -af "{",".join(sound) or "anull"}"'
    arguments = f"{graphs} -r {rate} {video.format(crf=chance.randint(18, 27))} {tags} -c:a {codec}"
    return Chain(f"seed-{seed}", card, arguments, ending, faults=fault)
