AllCops:
  TargetRubyVersion: 2.7
  NewCops: enable
  SuggestExtensions: false

# The limits of size are those of the project's other code, and not RuboCop's much smaller ones.
Metrics/AbcSize:
  Max: 40
Metrics/BlockLength:
  Max: 40
Metrics/ClassLength:
  Max: 150
Metrics/CyclomaticComplexity:
  Max: 14
Metrics/MethodLength:
  Max: 25
Metrics/ModuleLength:
  Max: 150
Metrics/PerceivedComplexity:
  Max: 14

Style/Documentation:
  Include:
    - src/**/*.rb
