"""List the names that senders and draft standards use in place of the standard's own."""

ALIASES = {
    # The prose of 1.0, and its examples
    "InfectiousDiseases": "InfectiousDisease",
    "AdultGeneralSugery": "AdultGeneralSurgery",
    # The review draft of 1.0
    "EOCStatus": "HospitalEOCStatus",
    "EOCPlan": "HospitalEOCPlan",
    "Cardiology": "CardiologyIndicator",
    "Neurology": "NeurologyIndicator",
    "OBGYN": "OBGYNIndicator",
    "LaborDelivery": "OBGYNWithLaborDelivery",
    "Psychiatric": "PsychiatricIndicator",
    "Surgery": "SurgeryIndicator",
    "TransportServices": "TransportServicesIndicator",
    # The 2013 working draft of 2.0
    "reportComment": "comment",
    # Sahana Eden
    "TraumaCenterIndicator": "TraumaCenterServicesIndicator",
    "HospitalResourceStatus": "HospitalResourcesStatus",
    "ResourceInformationText": "ResourcesInformationText",
    # British and American spellings
    "Organisation": "Organization",
    "OrganisationInformation": "OrganizationInformation",
    "OrganisationGeoLocation": "OrganizationGeoLocation",
    "colorStatus": "colourStatus",
    "colorCode": "colourCode",
    "offloadColorCode": "offloadColourCode",
    "traumaCentre": "traumaCenter",
}
"""An alias applies only where its own name is not allowed and the standard's name is."""

EXTRA_WRAPPERS = ("TriageCount", "Offload")
"""The prose of 1.0 shows these types as elements, so some senders write them."""

BED_TYPES = {"OpeatingRooms": "beds.operating_rooms"}
CAPACITY_STATUS = {"Available": True}

WORKING_DRAFT = {
    "facilityName": "name",
    "facilityKind": "kind",
    "facilityDetails": "organizationInformation",
    "facilityGeoLocation": "geoLocation",
    "facilityColourStatus": "colourStatus",
    "serviceList": "services",
    "serviceListItem": "service",
    "serviceTaxonomyKeyValue": "code",
    "serviceTaxonomyComment": "comment",
    "serviceName": "name",
    "serviceStatus": "status",
    "serviceBedCapacity": "bedCapacity",
    "isAvailable": "isOK",
    "colourCodeDefault": "colourCode",
    "colourDescription": "statusDescription",
    "capacityNote": "comment",
    "commentText": "comment",
    "resources": "resourceInformation",
    "resourceNeeds": "needs",
    "resourceOffers": "offers",
    "quantityAmount": "quantity",
    "quantityUnitOfMeasure": "resourceSize",
    "startDateTime": "fromDateTime",
    "endDateTime": "toDateTime",
}
"""The 2013 working draft of 2.0 has the published namespace, but these element names."""
WORKING_DRAFT_ATTRIBUTES = {"facilityID": "ID", "parentFacility": "parentID"}
WORKING_DRAFT_WRAPPERS = ("facilityInformation", "emergencyOperations")
WORKING_DRAFT_IGNORED = ("taxonomyURI", "taxonomyName")
"""These elements only name the list that the service codes come from."""
