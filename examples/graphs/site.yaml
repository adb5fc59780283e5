&top
title: Regions
section1:
  title: Parts
  up: *top
  section1.1: {title: Tangents, up: *top}
bibliography: Three references
