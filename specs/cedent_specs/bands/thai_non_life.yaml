source: A Chulalongkorn University thesis on the solvency of Thai non-life insurers
no_surplus: gravest
ranges:
  - {name: weak, below: 200%}      # little business for its capital, which is no danger in itself
  - {name: sound, up_to: 330%}
  - {name: overextended, watch: true}
