"""Checks drawn routes against an OpenStreetMap file's own ways, nodes and relations.

It shares no code with the product. An .osm file is read with the standard library, and any other with pyosmium.
"""

import itertools
import math
from collections import Counter, defaultdict
from xml.etree import ElementTree

import numpy as np
from scipy.spatial import cKDTree

MAIN = {"motorway", "trunk", "primary", "secondary"}
STREETS = MAIN | {"tertiary", "unclassified", "residential", "living_street", "road", "pedestrian"}
POSTS = {
    "bollard",
    "block",
    "jersey_barrier",
    "cycle_barrier",
    "planter",
    "stile",
    "turnstile",
    "kissing_gate",
    "bus_trap",
}
LET_IN = {"yes", "permissive", "designated", "destination", "delivery", "customers"}
BREACHES = ("banned turn", "dodged ban", "bollard", "U-turn", "wrong way", "off the roads")
DODGE_M = 50


def read(path):
    """The nodes' places and tags, the ways' nodes and tags, and the relations' members and tags."""
    nodes, ways, relations = {}, {}, []
    if path.suffix == ".osm":
        for each in ElementTree.parse(path).getroot():
            tags = {tag.get("k"): tag.get("v") for tag in each.findall("tag")}
            if each.tag == "node":
                nodes[int(each.get("id"))] = (float(each.get("lon")), float(each.get("lat"))), tags
            elif each.tag == "way":
                ways[int(each.get("id"))] = [int(nd.get("ref")) for nd in each.findall("nd")], tags
            elif each.tag == "relation":
                parts = each.findall("member")
                relations.append(([(m.get("type")[0], int(m.get("ref")), m.get("role")) for m in parts], tags))
        return nodes, ways, relations
    import osmium

    for each in osmium.FileProcessor(str(path)):
        if each.is_node():
            nodes[each.id] = (each.lon, each.lat), dict(each.tags)
        elif each.is_way():
            ways[each.id] = [node.ref for node in each.nodes], dict(each.tags)
        elif each.is_relation():
            relations.append(([(m.type, m.ref, m.role) for m in each.members], dict(each.tags)))
    return nodes, ways, relations


def stops_a_van(tags):
    said = [tags[key] for key in ("goods", "motorcar", "motor_vehicle", "vehicle", "access") if key in tags]
    if "barrier" not in tags or (said and LET_IN & {word.strip() for word in said[0].split(";")}):
        return False
    return tags["barrier"] in POSTS or said[:1] in (["no"], ["private"]) or tags.get("locked") == "yes"


class Law:
    def __init__(self, path):
        nodes, ways, relations = read(path)
        self.east = 111_320 * math.cos(math.radians(next(iter(nodes.values()))[0][1]))
        self.ways_of, self.streets_at, self.neighbours = defaultdict(set), defaultdict(set), defaultdict(set)
        self.tags = {key: tags for key, (_, tags) in ways.items()}
        self.may_drive = set()
        for key, (refs, tags) in ways.items():
            kind = tags.get("highway", "").removesuffix("_link")
            if kind in STREETS | {"service", "track", "busway"} or tags.get("route") == "ferry":
                implied = "yes" if tags.get("junction") == "roundabout" or kind == "motorway" else "no"
                oneway = tags.get("oneway", implied)
                for a, b in itertools.pairwise(ref for ref in refs if ref in nodes):
                    for one, other, barred in ((a, b, "-1"), (b, a, "yes")):
                        self.ways_of[one, other].add(key)
                        self.neighbours[one].add(other)
                        self.streets_at[one].update([other] if kind in STREETS else [])
                        self.may_drive.update([(one, other)] if oneway != barred else [])
        self.xy = {ref: self.metres(nodes[ref][0]) for ref in self.neighbours}
        self.blocked = {ref for ref in self.neighbours if stops_a_van(nodes[ref][1])}
        self.edges = list(self.ways_of)
        self.a, self.b = (np.array([self.xy[edge[end]] for edge in self.edges]) for end in (0, 1))
        # Points every 20 m along the edges find those near a place.
        counts = (np.linalg.norm(self.b - self.a, axis=1) // 20).astype(int) + 2
        self.edge_of_point = np.repeat(np.arange(len(counts)), counts)
        self.points = cKDTree(np.vstack([np.linspace(*ends) for ends in zip(self.a, self.b, counts)]))
        self.bans = defaultdict(list)
        for members, tags in relations:
            kind = tags.get("restriction:motorcar") or tags.get("restriction", "")
            if tags.get("type") == "restriction" and kind and "motorcar" not in tags.get("except", ""):
                role = {
                    name: [ref for shape, ref, said in members if shape + said == name]
                    for name in ("wfrom", "nvia", "wvia", "wto")
                }
                to = {ref for ref in role["wto"] if ref in ways}
                for start in role["wfrom"] if to and (role["nvia"] or role["wvia"]) else ():
                    self.bans[start].append((kind, set(role["nvia"]), set(role["wvia"]), to, ways))

    def metres(self, degrees):
        return np.asarray(degrees) * (self.east, 111_320)

    def breaches(self, line):
        """The place of each breach on a line of longitudes and latitudes, by kind."""
        found = defaultdict(list)
        steps = self.steps(self.metres(line), found)
        for (edge, _, end), (following, _, _) in itertools.pairwise(steps):
            node = next((ref for ref in edge if np.linalg.norm(self.xy[ref] - end) < 0.1), None)
            is_main = any(self.tags[way].get("highway") in MAIN for way in self.ways_of[edge])
            is_junction = node is not None and (len(self.streets_at[node]) > 2 or len(self.neighbours[node]) == 1)
            if following == edge[::-1] and is_main and not is_junction:
                found["U-turn"].append(end)
            if node in self.blocked:
                found["bollard"].append(end)
        found["wrong way"] = [start for edge, start, _ in steps if edge not in self.may_drive]
        found["banned turn"] = self.banned_turns(steps)
        found["dodged ban"] = self.banned_turns(without_spurs(steps))[len(found["banned turn"]) :]
        return {kind: [tuple(place / (self.east, 111_320)) for place in found[kind]] for kind in BREACHES}

    def steps(self, xy, found):
        """The edges that are driven, each with the places at which it is joined and left."""
        steps = []
        for start, end in itertools.pairwise(xy):
            if np.linalg.norm(end - start) < 0.02:
                continue
            near = np.unique(self.edge_of_point[self.points.query_ball_point((start + end) / 2, 15)])
            a, along = self.a[near], self.b[near] - self.a[near]
            off = np.where(along @ (end - start) > 0, 0.0, np.inf)
            for point in (start, end):
                share = (((point - a) * along).sum(axis=1) / (along**2).sum(axis=1).clip(1e-12)).clip(0, 1)
                off += np.linalg.norm(a + share[:, None] * along - point, axis=1)
            if not len(near) or off.min() > 1:
                found["off the roads"].append(start)
            elif steps and steps[-1][0] == self.edges[near[off.argmin()]]:
                steps[-1] = (*steps[-1][:2], end)
            else:
                steps.append((self.edges[near[off.argmin()]], start, end))
        return steps

    def banned_turns(self, steps):
        found, edges = [], [edge for edge, _, _ in steps]
        for index, edge in enumerate(edges[:-1]):
            for kind, node, via, to, ways in (ban for way in self.ways_of[edge] for ban in self.bans[way]):
                after, passed = index + 1, set()
                while after < len(edges) - 1 and self.ways_of[edges[after]] & via:
                    passed |= self.ways_of[edges[after]] & via
                    after += 1
                is_at_the_sign = edge[1] in node and edges[index + 1][0] == edge[1] if node else passed == via
                is_to = bool(self.ways_of[edges[after]] & to)
                if to & self.ways_of[edge] and kind == "no_u_turn":
                    is_to = edges[after] == edge[::-1]
                is_valid = not node or any(node & set(ways[way][0]) for way in to)
                if is_at_the_sign and is_valid and is_to != kind.startswith("only"):
                    found.append(steps[index][2])
        return found


def without_spurs(steps):
    """The steps, less each short way there and back, after which a driver is where he was."""
    kept, depth = [], 0.0
    for edge, start, end in steps:
        metres = np.linalg.norm(end - start)
        if kept and kept[-1][0] == edge[::-1] and np.linalg.norm(kept[-1][1] - end) < 0.1 and depth + metres <= DODGE_M:
            kept.pop()
            depth += metres
        else:
            kept.append((edge, start, end))
            depth = 0.0
    return kept


def count_breaches(law, lines):
    return Counter(kind for line in lines for kind, places in law.breaches(line).items() for _ in places)
